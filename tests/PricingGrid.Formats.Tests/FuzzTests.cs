using System.Text;
using static PricingGrid.Formats.Tests.Xtbml;

namespace PricingGrid.Formats.Tests;

public class FuzzTests
{
    private const int Rounds = 600;

    private static readonly string[] Splinters =
        [",", ";", "\t", "\"", "\n", " ", "-", ".", "%", "0", "1", "9", "60", "131", "2030", "1e17", "1e-28", "qx", "lx", "age", "male", ":", "<", ">", "/", "+", "é", "\0"];

    private static readonly (string Text, string Select)[] Seeds =
    [
        ("Title\nage,qx\n60,0.1\n61,0.2\n62,1\nNote", ""),
        ("Year;Age;Males;;Females\n;;qx;lx;qx;lx\n2030;60;0,1;1.000;0,2;1.000\n2030;61;0,3;900;0,4;800", "sex=female&column=lx"),
        ("x,q[x],q[x-1]+1,qx\n60,0.1,,\n61,0.3,0.2,\n62,,0.4,0.5\n63,,,1", ""),
        ("Content Type:,Mortality\nRow\\Column,1,2\n60,0.1,0.2\n61,0.3,0.4\n\nRow\\Column,1\n62,0.5\n63,1", ""),
        ("Improvement\nAge,2030,2031\n60,0.01,-0.02\n61,0.03,0.04", ""),
        (File(Annuitants, "A", ByAgeAnd("Duration", 60, 1, ["0.1 0.2", "0.3 _"]), ByAge(62, "0.5 1")), ""),
        (File("Projection Scale", "A", ByAgeAnd("Year", 60, 2030, ["0.01 0.02", "0.03 0"])), ""),
        ("Date,1 Mo,1 Yr\n03/13/2030,1.1,1.2\n03/04/2030,4.37,4.1", "date=2030-03-04"),
        ("term  rate\n0.5  3.5%\n10  4.37%", "kind=par_semiannual"),
    ];

    [Fact]
    public void Damaged_text_is_refused_or_gives_sound_figures()
    {
        var random = new Random(1);
        var read = Seeds.Sum(seed => Enumerable.Range(0, Rounds).Count(_ => IsRead(Encoding.UTF8.GetBytes(Damage(seed.Text, random)), seed.Select)));

        Assert.InRange(read, Rounds, Seeds.Length * Rounds / 2);
    }

    [Fact]
    public void A_damaged_workbook_is_refused_or_gives_sound_figures()
    {
        var random = new Random(2);
        var sheet = Xlsx.Sheet("age|qx\n60|0.1%\n61|0.2\n62|1\n45352d");
        var read = 0;
        for (var round = 0; round < Rounds; round++)
        {
            var workbook = Xlsx.Of(("A", round % 2 == 0 ? Damage(sheet, random) : sheet));
            if (round % 2 == 1)
                workbook[random.Next(workbook.Length)] = (byte)random.Next(256);
            read += IsRead(workbook, "") ? 1 : 0;
        }

        Assert.InRange(read, 1, Rounds - 1);
    }

    private static string Damage(string text, Random random)
    {
        for (var edits = random.Next(1, 5); edits > 0; edits--)
        {
            var at = random.Next(text.Length + 1);
            text = text.Remove(at, Math.Min(random.Next(4), text.Length - at)).Insert(at, random.Next(4) == 0 ? "" : Splinters[random.Next(Splinters.Length)]);
        }
        return text;
    }

    private static bool IsRead(byte[] content, string select) =>
        Accepts(() => Soundness.Check(ReadTable(content, select))) | Accepts(() => Soundness.Check(ReadCurve(content, select)));

    private static bool Accepts(Action read)
    {
        try
        {
            read();
            return true;
        }
        catch (BadRequestException refusal)
        {
            Assert.Matches(@"^(content|select\.\w+): .+", refusal.Message);
            return false;
        }
    }
}
