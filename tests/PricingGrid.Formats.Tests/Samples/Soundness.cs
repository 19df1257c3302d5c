namespace PricingGrid.Formats.Tests;

/// <summary>What holds of everything that is read, from any file.</summary>
internal static class Soundness
{
    public static void Check(Table table)
    {
        Assert.InRange(table.FirstAge, 0, table.LastAge);
        Assert.InRange(table.LastAge, 0, 130);
        if (table.Content.Scale is { } scale)
        {
            Assert.Single(scale.Ages.DistinctBy(age => age.Rates.Count));
            Assert.All(scale.Ages.SelectMany(age => age.Rates), rate => Assert.InRange(rate, -0.5, 0.5));
            return;
        }
        IEnumerable<Rates> columns = (table.Content.ByYear ?? table.Content.ByBirthYear)?.Years
            ?? [table.Content.Rates];
        Assert.All(table.Content.SelectRates.Select(row => row.Q).Concat(columns.Select(column => column.Q)), rates =>
        {
            Assert.NotEmpty(rates);
            Assert.All(rates, q => Assert.InRange(q, 0, 1));
            Assert.DoesNotContain(1, rates.SkipLast(1));
        });
        AssertRising(table.Content.SelectRates.Select(row => (double)row.IssueAge));
    }

    public static void Check(Curve curve)
    {
        Assert.NotEqual(CurveKind.Unspecified, curve.Kind);
        Assert.All(curve.Points, point => Assert.InRange(point.Rate, -0.2, 1));
        Assert.All(curve.Points, point => Assert.InRange(point.Years, double.Epsilon, 200));
        AssertRising(curve.Points.Select(point => point.Years));
    }

    private static void AssertRising(IEnumerable<double> values) => Assert.Equal(values.Distinct().Order(), values);
}
