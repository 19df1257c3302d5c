namespace PricingGrid.Core;

/// <summary>The survival of a contract's lives, for answers that are listed year by year.</summary>
internal static class YearlySurvival
{
    /// <summary>The last year that is listed, however long lives last.</summary>
    public const int MaxYears = 200;

    private const double Negligible = 1e-9;

    /// <summary>The chance that anyone is alive at t = 0, 1, … while it exceeds 1e-9, and at least up to <paramref name="throughYear"/>.</summary>
    public static List<double> Of(Annuity annuity, Mortality mortality, int throughYear = 0)
    {
        // A life's class has chosen its mortality in the pricing basis, and another mortality need not have classes.
        SurvivalCurve CurveOf(Life life, string name) =>
            mortality.CurveFor(new InsuredLife(life, name, annuity.YearsToStart) { HasFoundClass = true });
        SurvivalCurve first = CurveOf(annuity.Annuitant, InsuredLife.Annuitant);
        SurvivalCurve? second = annuity.Joint is { } joint ? CurveOf(joint.Partner, InsuredLife.Partner) : null;

        List<double> chances = [1];
        for (int year = 1; year <= MaxYears; year++)
        {
            double annuitant = first.At(year);
            double partner = second?.At(year) ?? 0;
            double anyone = Math.Clamp(annuitant + partner - annuitant * partner, 0, 1);
            if (anyone <= Negligible && year > throughYear)
                break;
            chances.Add(anyone);
        }

        return chances;
    }
}
