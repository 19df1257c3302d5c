using System.Globalization;

namespace PricingGrid.Formats.Tests;

/// <summary>Writes known members in the many ways that administrators do. A layout may be refused, but never read as other members.</summary>
public sealed class RandomLayoutTests
{
    [Fact]
    public void A_book_in_a_random_layout_is_read_to_the_same_contracts_or_refused()
    {
        int rounds = Campaign.IsLong ? 30_000 : 600;
        int read = 0;
        for (int seed = 0; seed < rounds; seed++)
        {
            var random = new Random(seed);
            Member[] members = [.. Enumerable.Range(0, random.Next(1, 12)).Select(_ => Member.Any(random))];
            byte[] content = new RandomLayout(random).Write(members);

            // Only a date or an amount that can be read in two ways is a reason to refuse these.
            if (Campaign.IsRead(() => Check(content, members), @"^select\.(dateOrder|decimalMark)$"))
                read++;
        }

        Assert.InRange(read, 0.95 * rounds, rounds);
    }

    private static void Check(byte[] content, Member[] members)
    {
        BulkQuote[] quotes = ReadRows.Of(content).Quotes;
        Assert.InRange(quotes.Length, members.Length, members.Length + 1);
        Assert.All(quotes[members.Length..], footer => Assert.NotEmpty(footer.Faults));
        foreach ((BulkQuote quote, Member member) in quotes.Zip(members))
        {
            // The one doubt that these layouts leave to a row is a Spanish M with no other code beside it.
            if (quote.Faults.Count > 0)
            {
                Assert.All(quote.Faults, fault => Assert.Contains("mujer", fault.Description));
                continue;
            }

            Assert.Equal(member.ToContract(), quote.Contract);
            Assert.Equal(12 * member.MonthlyIncome, quote.Income, tolerance: 1e-6);
        }
    }

    /// <summary>The share is in percent, and 0 for a single life, who may have a spouse all the same.</summary>
    private sealed record Member(
        DateOnly Born,
        bool IsMale,
        DateOnly? SpouseBorn,
        int Share,
        int CertainYears,
        decimal Increase,
        int StartAge,
        double MonthlyIncome
    )
    {
        public static Member Any(Random random)
        {
            DateOnly Day() => new DateOnly(1935, 1, 1).AddDays(random.Next(45 * 365));
            int share = random.Pick([0, 0, 50, 75, 100]);
            return new Member(
                Day(),
                IsMale: random.Next(2) == 0,
                SpouseBorn: share > 0 || random.Next(2) == 0 ? Day() : null,
                share,
                CertainYears: random.Pick([0, 0, 5, 10]),
                Increase: random.Pick([0, 0.015m, 0.02m, 0.03m]),
                StartAge: random.Pick([60, 65]),
                MonthlyIncome: random.Next(10_000, 900_000) / 100.0
            );
        }

        public Contract ToContract()
        {
            var contract = new Contract
            {
                Annuitant = new Life { BirthDate = $"{Born:O}", Sex = IsMale ? Sex.Male : Sex.Female },
                Payments = new Payments { CertainYears = CertainYears, StartAge = StartAge },
            };
            if (Increase > 0)
                contract.Payments.Escalation = new Escalation { Compound = (double)Increase };
            if (Share > 0)
                contract.Joint = new Joint
                {
                    Partner = new Life { BirthDate = $"{SpouseBorn:O}", Sex = IsMale ? Sex.Female : Sex.Male },
                    PartnerShare = Share / 100.0,
                    Contingent = true,
                };
            return contract;
        }
    }

    private sealed record Column(string Heading, Func<Member, string> Cell);

    private sealed class RandomLayout(Random random)
    {
        private readonly int language = random.Next(4);
        private readonly Saving saving = Saving.Any(random);
        private readonly bool hasDecimalCommas = random.Next(3) == 0;
        private readonly string dateFormat = random.Pick([
            "yyyy-MM-dd",
            "dd/MM/yyyy",
            "M/d/yyyy",
            "dd.MM.yyyy",
            "d-MMM-yy",
            "yyyyMMdd",
            "ddMMMyyyy",
        ]);
        private readonly string blank = random.Pick(["", "", "-", "N/A"]);

        public byte[] Write(Member[] members)
        {
            Column[] columns = [.. Lives(), Income(), Increase(), StartAge(), .. Form(), .. Others()];
            random.Shuffle(columns);
            Func<string, string> style = random.Pick<Func<string, string>>([
                heading => heading,
                heading => heading.ToUpperInvariant().Replace(' ', '_'),
                heading => $" {heading.ToLowerInvariant()} ",
            ]);

            List<List<string>> rows = [];
            if (random.Next(2) == 0)
                rows.AddRange([
                    ["Acme plan census, by age"],
                    ["Amounts are gross", "31.12.2026"],
                    [],
                ]);
            rows.Add([.. columns.Select(column => style(column.Heading))]);
            foreach (Member member in members)
            {
                rows.Add([.. columns.Select(column => column.Cell(member))]);
                if (random.Next(10) == 0)
                    rows.Add([]);
            }

            if (random.Next(4) == 0)
                rows.Add(["Total"]);
            return saving.Save(rows);
        }

        private string Say(params string[] inEachLanguage) => random.Pick(inEachLanguage[language].Split('|'));

        private string Date(DateOnly? day) => day?.ToString(dateFormat, CultureInfo.InvariantCulture) ?? blank;

        private string Number(decimal value, string format)
        {
            string text = value.ToString(format, CultureInfo.InvariantCulture);
            return hasDecimalCommas ? text.Replace(",", " ").Replace('.', ',') : text;
        }

        private Column[] Lives()
        {
            string[] codes = Say("M/F|Male/Female", "H/F|M/F|Homme/Femme", "m/w|männlich/weiblich", "H/M|V/M|M/F")
                .Split('/');
            Column sex =
                random.Next(5) == 0
                    ? new("Is Female", member => member.IsMale ? "0" : "1")
                    : new(Say("Sex|Gender", "Sexe", "Geschlecht", "Sexo"), member => codes[member.IsMale ? 0 : 1]);
            return
            [
                sex,
                new(
                    Say("DOB|Date of Birth|Birth Date", "Date de naissance", "Geburtsdatum", "Fecha de nacimiento"),
                    member => Date(member.Born)
                ),
                new(
                    Say(
                        "Spouse DOB|Beneficiary Birth Date",
                        "Date de naissance conjoint",
                        "Geburtsdatum Ehegatte",
                        "Fecha de nacimiento cónyuge"
                    ),
                    member => Date(member.SpouseBorn)
                ),
                new(
                    Say("Spouse Sex|Beneficiary Gender", "Sexe conjoint", "Geschlecht Partner", "Sexo cónyuge"),
                    member => member.SpouseBorn is null ? blank : codes[member.IsMale ? 1 : 0]
                ),
            ];
        }

        private Column Income()
        {
            string format = random.Pick(["0.00", "#,0.00", "#,0.00 €", "$#,0.00"]);
            return random.Next(2) == 0
                ? new(
                    Say("Monthly Benefit|Pension per month", "Rente mensuelle", "Monatsrente", "Renta mensual"),
                    member => Number((decimal)member.MonthlyIncome, format)
                )
                : new(Say("Annual Pension|Income", "Rente annuelle", "Jahresrente", "Pensión anual"), member =>
                    Number(12 * (decimal)member.MonthlyIncome, format)
                );
        }

        private Column Increase()
        {
            string heading =
                Say("COLA|Pension Increase", "Revalorisation", "Dynamik", "Revalorización") + random.Pick(["", " (%)"]);
            (decimal scale, string sign) = random.Pick([(1m, ""), (100m, ""), (100m, "%")]);
            return new(heading, member => Number(scale * member.Increase, "0.###") + sign);
        }

        private Column StartAge() =>
            new(
                Say("NRA|Normal Retirement Age", "Âge de départ", "Renteneintrittsalter", "Edad de jubilación"),
                member => $"{member.StartAge}"
            );

        private Column[] Form()
        {
            string joint = random.Pick(["{0}% J&S", "J&S {0}", "Joint and {0}% survivor"]);
            string Lives(Member member) => member.Share == 0 ? "Single life" : string.Format(joint, member.Share);
            string heading = random.Pick(["Form", "Form of Payment", "Annuity Option", "Product"]);
            decimal scale = random.Pick([1m, 0.01m]);
            return random.Next(3) switch
            {
                0 =>
                [
                    new(heading, member =>
                        Lives(member) + (member.CertainYears > 0 ? $" with {member.CertainYears} years certain" : "")
                    ),
                ],
                1 => [new(heading, Lives), new("Guaranteed Months", member => $"{12 * member.CertainYears}")],
                _ =>
                [
                    new(heading, member => member.Share == 0 ? "SLA" : "J&S"),
                    new("Survivor %", member => member.Share == 0 ? blank : Number(scale * member.Share, "0.##")),
                    new("Guarantee Period", member => member.CertainYears == 0 ? blank : $"{member.CertainYears}"),
                ],
            };
        }

        private IEnumerable<Column> Others() =>
            new Column[]
            {
                new("Member ID", _ => $"{random.Next(100_000):D6}"),
                new("Spouse Name", _ => "Lee, Kim"),
                new("Hire Date", member => Date(member.Born.AddYears(25))),
                new("Salary", _ => "41000"),
                new("Region", _ => random.Pick(["North", "South"])),
            }.Where(_ => random.Next(2) == 0);
    }
}
