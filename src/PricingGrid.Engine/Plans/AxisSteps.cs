namespace PricingGrid.Engine;

/// <summary>
/// Sets one axis's parameter within a chunk. It keeps what it made, since the pricer knows a contract and a mortality by
/// reference, and the next age usually needs the same bases as the last.
/// </summary>
internal sealed class AxisSteps(Axis axis, int rowCount)
{
    // The values of a longer axis do not come round again within the chunk.
    private readonly (Core.Basis From, Core.Basis To)[] bases = new (Core.Basis, Core.Basis)[
        axis.Length() < rowCount ? axis.Length() : 0
    ];
    private (Core.Annuity From, int Index, Core.Annuity To)? lastAnnuity;

    public Scenario Apply(Scenario scenario, int index)
    {
        if (index < bases.Length && ReferenceEquals(bases[index].From, scenario.Basis))
            return scenario with { Basis = bases[index].To };
        if (lastAnnuity is { } last && last.Index == index && ReferenceEquals(last.From, scenario.Annuity))
            return scenario with { Annuity = last.To };

        Scenario next = scenario.With(axis.Parameter.ToCore(), axis.ValueAt(index));
        if (!ReferenceEquals(next.Annuity, scenario.Annuity))
            lastAnnuity = (scenario.Annuity, index, next.Annuity);
        else if (index < bases.Length)
            bases[index] = (scenario.Basis, next.Basis);
        return next;
    }
}
