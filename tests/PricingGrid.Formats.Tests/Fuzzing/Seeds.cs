using System.Reflection;
using System.Text;
using static PricingGrid.Formats.Tests.Xtbml;

namespace PricingGrid.Formats.Tests;

/// <summary>A sound file, and the selection that reads it.</summary>
internal sealed record Seed(string Text, string Select = "")
{
    public byte[] Bytes => Encoding.UTF8.GetBytes(Text);

    public List<List<string>> Rows() =>
        [.. GridFile.Sheets(new MemoryStream(Bytes), Limit).Single().Rows.Select(row => row.Cells.ToList())];
}

/// <summary>What the fuzzer starts from: the examples, and every sample in the other tests' inline data that is read.</summary>
internal static class Seeds
{
    public static readonly string Examples = Path.Combine(AppContext.BaseDirectory, "examples");

    public static readonly Seed[] Tables = Of(
            seed => ReadTable(seed.Text, seed.Select),
            [""],
            typeof(SavedTableTests),
            typeof(SelectTableTests),
            typeof(TableChoiceTests),
            typeof(TableLayoutTests)
        )
        .Append(new("Improvement\nAge,2030,2031\n60,0.01,-0.02\n61,0.03,0.04"))
        .Append(
            new(
                "Year;Age;Males;;Females\n;;qx;lx;qx;lx\n2030;60;0,1;1.000;0,2;1.000\n2030;61;0,3;900;0,4;800",
                "sex=female&column=lx"
            )
        )
        .ToArray();

    public static readonly Seed[] Curves = Of(
            seed => ReadCurve(seed.Text, seed.Select),
            ["", "kind=zero_force&", "date=2030-03-04&"],
            typeof(CurveTests),
            typeof(CurveLayoutTests)
        )
        // The fuzzer looks for each rate in the file, where one worked out from a discount factor or a forward rate is not.
        .Where(seed => !seed.Text.Contains("0.44444") && !seed.Text.Contains("Forward"))
        .Append(new("term  rate\n0.5  3.5%\n10  4.37%\n30  4.5%", "kind=par_semiannual"))
        .Append(new("Country,Euro,Erewhon\n1,0.01,0.045\n2,0.02,-0.003\n3,0.03,0.04", "column=Erewhon"))
        .Append(new("Date,1 Mo,1 Yr\n2030-03-04,4.37,4.1\n2030-03-05,1.1,1.2", "date=2030-03-04"))
        .ToArray();

    public static readonly Seed[] Xtbml =
    [
        new(File(Annuitants, "Ours – Female", ByAge(60, "0.1 0.2 0.3 1"))),
        new(File("Life Table", "Ours", ByAge(60, "1000 900 450 0"))),
        new(File(Annuitants, "Ours", ByAgeAnd("Duration", 60, 1, ["0.1 0.2", "0.3 _"]), ByAge(62, "0.5 0.6 1"))),
        new(
            File(
                Annuitants,
                "Ours",
                ByAgeAnd("Duration", 60, 1, ["0.1 0.15", "0.2 0.25"], "values of q[x-t]+t"),
                ByAge(61, "0.5 0.6 1", secondAxis: Axis("Duration", 3))
            )
        ),
        new(File(Annuitants, "Ours", ByAgeAnd("Year", 60, 2030, ["0.1 0.3", "0.2 0.4"])), "year=2031"),
        new(File("Projection Scale", "Ours", ByAgeAnd("Year", 60, 2030, ["0.01 0.02", "0.03 0"]))),
    ];

    public static readonly Seed[] Books =
    [
        new(System.IO.File.ReadAllText(Path.Combine(Examples, "book.csv"))),
        new(",age\n0,65\n1,70"),
        new("age,premium\n65,100000\n70.5,\"$250,000.50\""),
        new("Age;Sex;Income;Escalation (%)\n65,5;M;12.000,50 €;2\n70;female;1.000.000;1,5"),
        new(
            "birth_date,frequency,timing,mortality_multiplier\n25/03/1961,12,advance,125%\n04/03/1961,quarterly,arrears,0.9\n15-Mar-61,2,,\n22344,1,-,N/A"
        ),
        new(
            "age,partner_age,partner_share,product,bequest_years,deferral_years,note\n65,62,50%,decreasing bequest,20,1.5,\"a \"\"b\"\",\nc\"\n66,,,life,,,O\"Neil"
        ),
    ];

    private static bool IsSelection(string text) =>
        Selection
            .Descriptor.Fields.InDeclarationOrder()
            .Any(field => text.TrimStart('&').StartsWith($"{field.JsonName}=", StringComparison.Ordinal));

    private static IEnumerable<Seed> Of(Action<Seed> read, string[] prefixes, params Type[] tests) =>
        (
            from row in tests
                .SelectMany(type => type.GetMethods())
                .SelectMany(method => method.GetCustomAttributes<InlineDataAttribute>())
            where row.Data[0] is string text && text.Contains('\n')
            let query = row.Data.Skip(1).OfType<string>().FirstOrDefault(IsSelection, "").Trim('&')
            from seed in prefixes
                .Select(prefix => new Seed((string)row.Data[0]!, (prefix + query).Trim('&')))
                .Where(each => Campaign.IsRead(() => read(each), ""))
                .Take(1)
            select seed
        )
            .Distinct()
            .OrderBy(seed => $"{seed.Text} {seed.Select}", StringComparer.Ordinal);
}
