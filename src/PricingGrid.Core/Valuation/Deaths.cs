using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>The chance of a covered death in each period, which stands at the edge that ends the period.</summary>
internal sealed class Deaths
{
    private Lanes last;

    public Column Survival { get; private set; } = null!;

    public int Periods { get; private set; }

    /// <summary>The vector in which cover ends. Those before it are plain differences of <see cref="Survival"/>.</summary>
    public int Last => Periods / Column.Width;

    public Lanes this[int vector]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => vector < Last ? Survival.Predecessors[vector] - Survival.Vectors[vector] : last;
    }

    /// <param name="survival">At each edge.</param>
    /// <param name="periods">How many are covered.</param>
    /// <param name="atCoverEnd">Survival when the cover ends, if that may be within the last period.</param>
    public void Follow(Column survival, int periods, Column? atCoverEnd)
    {
        (Survival, Periods) = (survival, periods);
        survival.BeforeFirst = survival.Values[0];
        Lanes lane = Vector512.Create((double)(periods % Column.Width)),
            alive = survival.Vectors[Last];
        if (atCoverEnd is not null)
            alive = Vector512.ConditionalSelect(Vector512.Equals(Lanes.Indices, lane), atCoverEnd.Vectors[0], alive);
        last = Vector512.LessThanOrEqual(Lanes.Indices, lane) & (survival.Predecessors[Last] - alive);
    }
}
