using System.Globalization;
using System.Text.Json;
using PricingGrid.Core;

namespace PricingGrid.Benchmarks;

/// <summary>Valuations of the <see cref="PensionBook"/>: by the installed tool from a file, and with longevity risk in the library.</summary>
internal static class Censuses
{
    private const int Million = 1_000_000;
    private const string Header =
        "id,birth_date,sex,partner_birth_date,partner_sex,partner_share,start_date,escalation,income";

    public static async IAsyncEnumerable<Row> CommandAsync()
    {
        string[] value = await WriteAsync(Million);
        double plainValue = 0;
        foreach (
            (string name, string? output) in new[]
            {
                ("printed totals", null),
                ("CSV", "rows.csv"),
                ("an xlsx report", "report.xlsx"),
            }
        )
        {
            string printed = "";
            (double, double) times = await Turns.TimeAsync(
                3,
                async () => printed = await Files.RunAsync(value, output),
                () => Task.Run(() => plainValue = ReadAndValue(value[1]))
            );
            double programsValue = JsonDocument
                .Parse(printed)
                .RootElement.GetProperty("total")
                .GetProperty("value")
                .GetDouble();
            if (Math.Abs(programsValue / plainValue - 1) > 1e-10)
                throw new InvalidOperationException(
                    $"The program finds {programsValue}, and the library {plainValue}."
                );
            yield return Row.AtMost(1.5, $"`value` on a million pensions, to {name}, against one warm thread", times);
        }
    }

    public static async IAsyncEnumerable<Row> GrowthAsync()
    {
        string[] large = await WriteAsync(10 * Million);
        string[] small = await WriteAsync(Million);
        Files.PeakBytes = 0;
        (double, double) times = await Turns.TimeAsync(
            1,
            () => Files.RunAsync(large, "report.xlsx"),
            () => Files.RunAsync(small, "report.xlsx")
        );
        yield return Row.AtMost(
            12,
            $"ten million pensions to a report in {Files.PeakBytes / 1e6:F0} MB, against one million",
            times
        );
    }

    public static async IAsyncEnumerable<Row> LongevityAsync()
    {
        Basis basis = PensionBook.Basis();
        ContractInForce[] book = PensionBook.Draw(100_000);
        double mean = 0;
        double value = 0;
        void Simulate()
        {
            var risk = new LongevityRisk(new LongevitySimulation(new CbdModel(72, 0.02, 0.001, 0.5)), basis);
            foreach (ContractInForce contract in book)
                risk.Add(contract);
            mean = risk.Estimates().Mean.Value;
        }

        void Value()
        {
            var valuation = new BookValuation(basis);
            foreach (ContractInForce contract in book)
                valuation.Add(contract);
            value = valuation.Total().Value;
        }

        // The plain valuation is over too soon to be optimised in one run.
        for (int run = 0; run < 5; run++)
            Value();
        (double, double) times = await Turns.TimeAsync(3, () => Task.Run(Simulate), () => Task.Run(Value));
        if (Math.Abs(mean / value - 1) > 0.005)
            throw new InvalidOperationException($"The mean of the paths, {mean}, is far from the value, {value}.");
        yield return Row.AtMost(
            100,
            "10,000 longevity paths on 100,000 pensions, against their valuation, in the library",
            times
        );

        string[] plain = await WriteAsync(book.Length);
        await File.WriteAllTextAsync(
            Files.In("cbd.json"),
            """{ "cbd": { "meanAge": 72, "levelVolatility": 0.02, "slopeVolatility": 0.001, "correlation": 0.5 } }"""
        );
        times = await Turns.TimeAsync(
            1,
            () => Files.RunAsync([.. plain, "--longevity", Files.In("cbd.json")], output: null),
            () => Files.RunAsync(plain, output: null)
        );
        yield return Row.AtMost(100, "the same by `value`, from the file", times);
    }

    /// <summary>The least that gives the total: one thread, already running, that trusts every cell, and stores and writes nothing.</summary>
    private static double ReadAndValue(string census)
    {
        static DateOnly Date(string cell) => DateOnly.ParseExact(cell, "O", CultureInfo.InvariantCulture);
        static Life Person(string born, string sex) =>
            new(Ages.On(PensionBook.Today, Date(born), AgeRule.Exact)) { Sex = sex == "M" ? Sex.Male : Sex.Female };

        var valuation = new BookValuation(PensionBook.Basis());
        foreach (string line in File.ReadLines(census).Skip(1))
        {
            string[] cells = line.Split(',');
            Payments payments = Payments.Monthly with { Escalation = Escalation.Compound(double.Parse(cells[7])) };
            var annuity = new Annuity(Person(cells[1], cells[2]), payments)
            {
                Joint =
                    cells[3] == ""
                        ? null
                        : new Joint(Person(cells[3], cells[4])) { PartnerShare = double.Parse(cells[5]) },
            };
            valuation.Add(
                new ContractInForce(annuity, income: double.Parse(cells[8]))
                {
                    YearsSinceStart = ScheduleDates.YearsBetween(Date(cells[6]), PensionBook.Today),
                }
            );
        }

        return valuation.Total().Value;
    }

    /// <summary>Writes a census and its basis, and returns the command that values it.</summary>
    private static async Task<string[]> WriteAsync(int rows)
    {
        static Task WriteRatesAsync(string name, string heading, IEnumerable<double> rates) =>
            File.WriteAllLinesAsync(
                Files.In(name),
                rates.Select((rate, age) => $"{age},{rate}").Prepend($"age,{heading}")
            );
        static string Table(string name) =>
            $$"""{ "table": { "id": "{{name}}", "improvement": { "scaleId": "scale.csv", "baseYear": {{PensionBook.BaseYear}} } } }""";

        await WriteRatesAsync("men.csv", "qx", PensionBook.Rates[0]);
        await WriteRatesAsync("women.csv", "qx", PensionBook.Rates[1]);
        await WriteRatesAsync("scale.csv", "improvement", PensionBook.Improvements);
        await File.WriteAllLinesAsync(
            Files.In("curve.csv"),
            PensionBook.Curve.Select(point => $"{point.Years},{point.Rate}").Prepend("years,rate")
        );
        await File.WriteAllTextAsync(
            Files.In("pensions.json"),
            $$"""
            { "maleMortality": {{Table("men.csv")}}, "femaleMortality": {{Table(
                "women.csv"
            )}}, "valuationDate": "{{PensionBook.Today:O}}",
              "interest": { "curveId": "curve.csv?kind=CURVE_KIND_ZERO_FORCE&unit=UNIT_FRACTION" } }
            """
        );

        var random = new Random(1);
        string DaysAgo(int least, int most) => $"{PensionBook.Today.AddDays(-random.Next(least, most)):O}";
        string Pension(int number)
        {
            int sex = random.Next(2);
            string partner = number % 3 == 0 ? ",," : $"{DaysAgo(55 * 365, 95 * 365)},{"FM"[sex]},0.5";
            string terms = $"{DaysAgo(1, 15 * 365)},{(number % 4 == 0 ? 0.02 : 0)},{random.Next(1000, 40_000)}";
            return $"{number:D8},{DaysAgo(55 * 365, 95 * 365)},{"MF"[sex]},{partner},{terms}";
        }

        string census = Files.In($"census-{rows}.csv");
        await File.WriteAllLinesAsync(census, Enumerable.Range(0, rows).Select(Pension).Prepend(Header));
        return ["value", census, "--basis", Files.In("pensions.json"), "--json"];
    }
}
