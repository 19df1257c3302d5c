namespace PricingGrid.Engine;

/// <summary>The places at which a basis, or its reserve basis, names tables and curves.</summary>
internal static class BasisParts
{
    public static IEnumerable<TableMortality> Tables(Basis basis) =>
        WithReserveBasis(basis).SelectMany(Mortalities).SelectMany(Tables);

    /// <summary>The mortality's own table, and that before the start.</summary>
    public static IEnumerable<TableMortality> Tables(Mortality? mortality)
    {
        for (; mortality is not null; mortality = mortality.BeforeStart)
        {
            if (mortality.Table is not null)
                yield return mortality.Table;
        }
    }

    /// <summary>What stands for each table and scale, once.</summary>
    public static IEnumerable<string> TableIds(Basis basis) =>
        Tables(basis)
            .SelectMany(table => new[] { table.Id, table.Improvement?.ScaleId ?? "" })
            .Where(id => id.Length > 0)
            .Distinct();

    public static IEnumerable<Interest> NamedCurves(Basis basis) =>
        WithReserveBasis(basis).Select(each => each.Interest).Where(interest => interest is { CurveId.Length: > 0 });

    public static Basis[] WithReserveBasis(Basis basis) =>
        basis.Profit?.ReserveBasis is { } reserveBasis ? [basis, reserveBasis] : [basis];

    private static IEnumerable<Mortality?> Mortalities(Basis basis) =>
        [
            basis.Mortality,
            basis.MaleMortality,
            basis.FemaleMortality,
            .. basis.MortalityClasses.Values.SelectMany(lives =>
                new[] { lives.Mortality, lives.MaleMortality, lives.FemaleMortality }
            ),
        ];
}
