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
        for (int firstYear = 1; firstYear <= MaxYears; firstYear += Column.Width)
        {
            Lanes years = Vector512.CreateSequence(firstYear, 1.0);
            Lanes annuitant = first.At(years);
            Lanes partner = second?.At(years) ?? Lanes.Zero;
            Lanes anyone = annuitant + partner - annuitant * partner;
            for (int i = 0; i < Column.Width && firstYear + i <= MaxYears; i++)
            {
                if (anyone[i] <= Negligible && firstYear + i > throughYear)
                    return chances;
                chances.Add(Math.Clamp(anyone[i], 0, 1));
            }
        }

        return chances;
    }
}
