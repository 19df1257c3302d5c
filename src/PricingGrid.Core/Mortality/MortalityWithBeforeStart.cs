namespace PricingGrid.Core;

/// <summary>One mortality until the income starts, and the main one from then on.</summary>
/// <param name="main">From the start.</param>
/// <param name="beforeStart">Until the start; null if nobody dies before it.</param>
internal sealed class MortalityWithBeforeStart(Mortality main, Mortality? beforeStart) : Mortality
{
    internal override bool IsMadeOfTables => main.IsMadeOfTables && beforeStart is not { IsMadeOfTables: false };

    internal override Gompertz? MainLaw => main.MainLaw;

    internal override Mortality WithMainLaw(Gompertz law) =>
        new MortalityWithBeforeStart(main.WithMainLaw(law), beforeStart);

    internal override SurvivalCurve CurveFor(in InsuredLife life, SurvivalCurve? spare = null)
    {
        double change = TimeOfChange(life);
        if (change <= life.From)
            return main.CurveFor(life, spare);

        SurvivalCurve before = beforeStart?.CurveFor(life) ?? LawLifetime.Immortal;
        SurvivalCurve after = main.CurveFor(life with { From = change });
        return SplicedLifetime.Join(before, change, after);
    }

    internal override Mortality Extended() => new MortalityWithBeforeStart(main.Extended(), beforeStart);

    internal override TimeWithRates TimeWithRatesFor(in InsuredLife life)
    {
        TimeWithRates own = main.TimeWithRatesFor(life);
        return own with { From = Math.Min(own.From, beforeStart?.TimeWithRatesFor(life).From ?? own.From) };
    }

    /// <summary>The start, but not before the main table's first age, and not after the other's last.</summary>
    private double TimeOfChange(in InsuredLife life)
    {
        if (beforeStart is null)
            return life.IncomeStart;

        double mainBegins = main.TimeWithRatesFor(life).From;
        double wanted = Math.Max(life.IncomeStart, mainBegins);

        // If the first table ends before the main one begins, the main one then refuses the ages between them.
        return wanted <= life.From ? wanted : Math.Min(wanted, beforeStart.TimeWithRatesFor(life).Until);
    }
}
