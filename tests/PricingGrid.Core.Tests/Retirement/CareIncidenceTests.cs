namespace PricingGrid.Core.Tests;

public sealed class CareIncidenceTests
{
    [Fact]
    public void A_tables_last_rate_persists_within_any_other_mortality()
    {
        var basis = new Basis(new Gompertz(88, 10), Interest.Effective(0.03));
        double CareValue(Mortality incidence) =>
            new LongTermCare(new Life(65) { Sex = Sex.Female }, basis, new CareRisk(incidence)).CareValue;

        var twoYears = new MortalityTable(65, [0.01, 0.02]);
        double writtenOut = CareValue(new MortalityTable(65, [0.01, .. Enumerable.Repeat(0.02, 100)]));
        Mortality[] holders =
        [
            twoYears,
            new MortalityBySex(male: null, female: twoYears),
            new UnisexMix(twoYears, twoYears, maleShare: 0.4),
            new MortalityByClass(twoYears, new Dictionary<string, Mortality>()),
            twoYears.WithNoDeathsBeforeStart(),
        ];

        Assert.All(holders, incidence => Assert.Equal(writtenOut, CareValue(incidence), 1e-10));
    }
}
