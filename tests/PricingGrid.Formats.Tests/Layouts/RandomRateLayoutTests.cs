namespace PricingGrid.Formats.Tests;

/// <summary>A known table or curve, in a random layout, reads to the same values or is refused. None reads to other values.</summary>
[Collection(nameof(Campaign))]
public class RandomRateLayoutTests
{
    private const string Fields = @"^(content|select\.\w+)$";

    private static readonly decimal[][] TermSets =
    [
        [0.25m, 0.5m, 1, 2, 3, 5, 7, 10, 20, 30],
        [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 20, 50],
        [0.5m, 1, 2, 5, 10],
    ];

    [Fact]
    public void A_table_reads_to_its_own_rates_or_is_refused() =>
        Run(random =>
        {
            int firstAge = random.Pick([0, 18, 50, 60]);
            double modalAge = 80 + (12 * random.NextDouble());
            List<int> ages = [.. Enumerable.Range(firstAge, random.Pick([95, 100, 110]) - firstAge + 1)];
            List<decimal> rates = ages.ConvertAll(age =>
                Math.Round((decimal)(1.0003 - Math.Exp(-Math.Exp((age - modalAge) / 10) / 10)), 6)
            );
            if (random.Next(2) == 0)
                rates[^1] = 1;

            (string header, Func<decimal, string> write) = random.Pick<(string, Func<decimal, string>)>([
                ("qx", q => $"{q}"),
                ("Rate", q => $"{q}"),
                ("Death probability", q => $"{q * 100:0.######}%"),
                ("qx (%)", q => $"{q * 100:0.######}"),
                ("1000qx", q => $"{q * 1000:0.######}"),
                ("Rate", q => $"{q * 1000:0.######}"),
                ("qx", q => $"{q * 100:0.######}"),
                ("px", q => $"{1 - q}"),
            ]);
            string ageFormat = random.Pick(["{0}", "{0}", "{0}.0", "{0} years"]);
            var keys = new SampleColumn(
                random.Pick(["Age", "x", "Attained age", "ANB", "Edad", "Oedran"]),
                ages.ConvertAll(age => string.Format(null, ageFormat, age))
            );
            var other = new SampleColumn(
                random.Pick(["ex", "Life expectancy"]),
                ages.ConvertAll(age => $"{(120.5m - age) / 2}")
            );
            var expected = new Rates { FirstAge = firstAge, Q = { rates.Select(rate => double.Parse($"{rate}")) } };
            return Trial(keys, new(header, rates.ConvertAll(rate => write(rate))), other, random, (file, select) =>
                Assert.Equal(new TableContent { Rates = expected }, ReadTable(file, select).Content)
            );
        });

    [Fact]
    public void A_curve_reads_to_its_own_points_or_is_refused() =>
        Run(random =>
        {
            List<decimal> terms = [.. random.Pick(TermSets)];
            decimal level = random.Next(-50, 700) / 10_000m;
            List<decimal> rates = terms.ConvertAll(term => level + Math.Round(term / (term + 5) * 0.0123m, 4));

            (string termHeader, Func<decimal, string> writeTerm) = random.Pick<(string, Func<decimal, string>)>([
                ("Term", years => $"{years}"),
                ("maturity_years", years => $"{years}"),
                ("Aeddfedrwydd", years => $"{years}"),
                ("Term (mo)", years => $"{years * 12:0}"),
                ("Term", years => $"{years * 12:0}"),
                ("Days", years => $"{years * 365}"),
                ("Tenor", years => years < 1 ? $"{years * 12:0}M" : $"{years}Y"),
                ("Series", years => years < 1 ? $"SR_{years * 12:0}M" : $"SR_{years}Y"),
            ]);
            (string header, Func<decimal, string> write) = random.Pick<(string, Func<decimal, string>)>([
                ("Rate", rate => $"{rate}"),
                ("Rate", rate => $"{rate * 100:0.####}"),
                ("Yield", rate => $"{rate * 100:0.####}%"),
                ("Spot (%)", rate => $"{rate * 100:0.####}"),
                ("Zero rate (bp)", rate => $"{rate * 10_000:0}"),
            ]);
            var keys = new SampleColumn(termHeader, terms.ConvertAll(term => writeTerm(term)));
            var other = new SampleColumn(
                "Discount factor",
                terms.ConvertAll(term => $"{Math.Exp(-0.03 * (double)term):0.00000}")
            );
            (double, double)[] expected =
            [
                .. terms.Zip(rates, (term, rate) => ((double)term, double.Parse($"{rate}") + 0)),
            ];
            return Trial(keys, new(header, rates.ConvertAll(rate => write(rate))), other, random, (file, select) =>
                AssertPoints(ReadCurve(file, $"kind=zero_force&{select}".TrimEnd('&')), expected)
            );
        });

    private static Trial Trial(
        SampleColumn keys,
        SampleColumn wanted,
        SampleColumn other,
        Random random,
        Action<byte[], string> check
    )
    {
        (List<List<string>> rows, string select) = RandomSheet.LayOut(keys, wanted, other, random);
        byte[] file = RandomSheet.Save(rows, random);
        string start = string.Join(" / ", rows.Take(7).Select(cells => string.Join('|', cells.Take(8))));
        return new Trial(file, $"{select} on {start}", () => check(file, select));
    }

    // A reader that refused everything would pass, so most layouts must be read.
    private static void Run(Func<Random, Trial> next) => Campaign.Run(1_000, Fields, next, leastShareRead: 0.65);
}
