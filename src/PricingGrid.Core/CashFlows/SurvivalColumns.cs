namespace PricingGrid.Core;

/// <summary>The survival of a contract's lives at a set of times. A partner who does not exist is never alive.</summary>
internal sealed class SurvivalColumns
{
    private readonly Column partner = new();
    private readonly Column anyone = new();

    // Never written, so always 0.
    private readonly Column nobody = new();

    private bool isJoint;

    public Column Annuitant { get; } = new();

    public Column Partner => isJoint ? partner : nobody;

    /// <summary>Takes survival at any times.</summary>
    public void Take(ResolvedContract contract, ReadOnlySpan<Lanes> times)
    {
        Resize(contract, times.Length);
        contract.Annuitant.Write(new Times(times), Annuitant.Vectors);
        contract.Partner?.Write(new Times(times), partner.Vectors);
    }

    /// <summary>Takes survival at the evenly spaced times of a series. The first stands for time 0.</summary>
    public void Take(ResolvedContract contract, CashFlowSeries series)
    {
        Resize(contract, series.Amounts.Length);
        Take(contract.Annuitant, series, Annuitant);
        if (contract.Partner is { } second)
            Take(second, series, partner);
    }

    /// <summary>Works out the chance that anyone is alive.</summary>
    public Column Anyone()
    {
        if (!isJoint)
            return Annuitant;

        ReadOnlySpan<Lanes> first = Annuitant.Vectors;
        ReadOnlySpan<Lanes> second = partner.Vectors;
        Span<Lanes> result = anyone.Resize(first.Length);
        for (int i = 0; i < result.Length; i++)
            result[i] = first[i] + (Lanes.One - first[i]) * second[i];
        return anyone;
    }

    private static void Take(SurvivalCurve life, CashFlowSeries series, Column survival)
    {
        int vectors = series.Amounts.Length;
        if (series.PerYear == 12 && life is TableLifetime { IsStraightFromNow: true } table)
        {
            // It needs room at the end, which is then cut off.
            MonthlySurvival.Write(table, series.Phase, survival.Resize(vectors + 1));
            survival.Shorten(vectors);
        }
        else
        {
            life.Write(new Times(series.Times, stride: (double)Column.Width / series.PerYear), survival.Vectors);
        }

        survival.Values[0] = 1;
    }

    private void Resize(ResolvedContract contract, int vectors)
    {
        isJoint = contract.Partner is not null;
        Annuitant.Resize(vectors);
        Partner.Resize(vectors);
    }
}
