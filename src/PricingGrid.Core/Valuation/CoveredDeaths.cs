using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>The chance of a covered death in each period, which stands at the edge that ends the period.</summary>
internal sealed class CoveredDeaths
{
    private Lanes inLastVector;

    public Column Survival { get; private set; } = null!;

    public int Periods { get; private set; }

    /// <summary>The vector in which cover ends. Those before it are plain differences of <see cref="Survival"/>.</summary>
    public int LastVector => Periods / Column.Width;

    public Lanes this[int vector]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => vector < LastVector ? Survival.Predecessors[vector] - Survival.Vectors[vector] : inLastVector;
    }

    /// <param name="survival">At each edge.</param>
    /// <param name="periods">How many are covered.</param>
    /// <param name="atCoverEnd">Survival when the cover ends, if that may be within the last period.</param>
    public void Set(Column survival, int periods, Column? atCoverEnd)
    {
        Survival = survival;
        Periods = periods;
        survival.BeforeFirst = survival.Values[0];

        Lanes lastLane = Vector512.Create((double)(periods % Column.Width));
        Lanes alive = survival.Vectors[LastVector];
        if (atCoverEnd is not null)
            alive = Vector512.ConditionalSelect(
                Vector512.Equals(Lanes.Indices, lastLane),
                atCoverEnd.Vectors[0],
                alive
            );
        inLastVector = Vector512.LessThanOrEqual(Lanes.Indices, lastLane) & (survival.Predecessors[LastVector] - alive);
    }

    /// <summary>Writes the chances out, and returns them by period.</summary>
    public ReadOnlySpan<double> CopyTo(Column column)
    {
        Span<Lanes> vectors = column.Resize(LastVector + 1);
        for (int i = 0; i < vectors.Length; i++)
            vectors[i] = this[i];
        return column.Values.Slice(1, Periods);
    }
}
