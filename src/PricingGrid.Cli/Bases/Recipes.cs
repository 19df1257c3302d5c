namespace PricingGrid.Cli;

/// <summary>The bases that are built in. They hold no rates, only the names of the sources that publish them.</summary>
internal static class Recipes
{
    private const string UsAnnuity = "us-annuity";
    private const string UsPension = "us-pension";
    private const int BaseYear = 2012;

    public static string[] Names => [UsAnnuity, UsPension];

    /// <summary>Null if there is no recipe of that name.</summary>
    public static Basis? Find(string name) =>
        name switch
        {
            // 2012 IAM Basic, improved by scale G2.
            UsAnnuity => OnTreasury(
                male: Improved(table: 2581, scale: 2583),
                female: Improved(table: 2582, scale: 2584)
            ),

            // Pri-2012, improved by scale MP-2020.
            UsPension => OnTreasury(
                male: Pensioner(retirees: 3534, employees: 3532, scale: 3610),
                female: Pensioner(retirees: 3533, employees: 3531, scale: 3609)
            ),
            _ => null,
        };

    private static Basis OnTreasury(Mortality male, Mortality female) =>
        new()
        {
            MaleMortality = male,
            FemaleMortality = female,
            Interest = new Interest { CurveId = TreasuryCurves.Nominal },
        };

    private static Mortality Pensioner(int retirees, int employees, int scale) =>
        new(Improved(retirees, scale)) { BeforeStart = Improved(employees, scale) };

    private static Mortality Improved(int table, int scale) =>
        new()
        {
            Table = new TableMortality
            {
                Id = $"{SoaTables.Prefix}{table}",
                Improvement = new Improvement { ScaleId = $"{SoaTables.Prefix}{scale}", BaseYear = BaseYear },
            },
        };
}
