using PricingGrid.Engine;

namespace PricingGrid.Gateway;

/// <summary>Picks from a sweep as many cells as a picture can show.</summary>
internal static class Thinning
{
    public const int MaxPoints = 501;

    private const int UsualPoints = 201,
        MaxLines = 6;

    /// <summary>The places in a sweep of the axes to draw. An axis with one value is only a setting.</summary>
    public static (int X, int? Y) DrawnAxes(Sweep sweep, string field) =>
        sweep.Axes.Index().Where(each => each.Item.Length() > 1).ToArray() switch
        {
            [] => (0, null),
            [var only] => (only.Index, null),
            [var first, var second] => first.Item.Length() <= MaxLines && second.Item.Length() > first.Item.Length()
                ? (second.Index, first.Index)
                : (first.Index, second.Index),
            var many => throw new BadRequestException(
                field,
                $"A plot shows one or two axes, and this sweep has {many.Length} with several values."
            ),
        };

    /// <summary>The measure to draw, which the sweep must give.</summary>
    public static Measure DrawnMeasure(Sweep sweep, Measure wanted, string field)
    {
        Measure[] given = sweep.Measures.Count > 0 ? [.. sweep.Measures] : [Measure.Price];
        return wanted == Measure.Unspecified ? given[0]
            : given.Contains(wanted) ? wanted
            : throw new BadRequestException(
                field,
                $"The sweep does not give {Text.JsonName(wanted)}; it gives {string.Join(", ", given.Select(Text.JsonName))}."
            );
    }

    public static async Task<SweepPlot> PlotAsync(
        Sweep sweep,
        GetPlotRequest request,
        IAsyncEnumerable<ResultBlock> results
    )
    {
        int points = request.HasMaxPoints ? request.MaxPoints : UsualPoints;
        if (points is < 2 or > MaxPoints)
            throw new BadRequestException("maxPoints", $"{points} is not allowed; it must be from 2 to {MaxPoints}.");
        Measure measure = DrawnMeasure(sweep, request.Measure, "measure");
        (int x, int? y) = DrawnAxes(sweep, "id");
        (PlotAxis across, long[] columns) = Thin(sweep, x, points);
        (PlotAxis? up, long[] rows) = y is null ? (null, [0]) : Thin(sweep, y.Value, points);

        (long Cell, int Place)[] wanted =
        [
            .. rows.SelectMany(row => columns.Select(column => row + column))
                .Select((cell, place) => (cell, place))
                .Order(),
        ];
        double[] numbers = new double[wanted.Length];
        bool[] absent = new bool[wanted.Length],
            viable = new bool[wanted.Length];
        int next = 0;
        await foreach (ResultBlock block in results)
        {
            ResultColumn figures = block.Columns.Last(column => column.Name == Text.ColumnName(measure)),
                flags = block.Columns.First(column => column.Name == "viable");
            for (; next < wanted.Length && wanted[next].Cell < block.Offset + block.RowCount; next++)
            {
                int row = (int)(wanted[next].Cell - block.Offset);
                int place = wanted[next].Place;
                numbers[place] = figures.Numbers[row];
                absent[place] = figures.Absent.Count > 0 && figures.Absent[row];
                viable[place] = flags.Flags[row];
            }
        }

        (double low, double high) = Scale(
            [.. numbers.Where((_, place) => !absent[place]).Order()],
            meetsEdge: viable.Contains(false)
        );
        (string title, bool percent) = Titles.Of(measure);
        return new SweepPlot
        {
            Kind = y is not null && sweep.Axes[y.Value].Length() > MaxLines ? PlotKind.HeatMap : PlotKind.Lines,
            X = across,
            Y = up,
            Measure = measure,
            Title = title,
            Percent = percent,
            Numbers = { numbers },
            Absent = { absent },
            Viable = { viable },
            Low = low,
            High = high,
            Total = sweep.Axes.Cells(),
        };
    }

    /// <summary>An axis's kept values, and how many cells into the sweep each lies.</summary>
    private static (PlotAxis Axis, long[] Offsets) Thin(Sweep sweep, int place, int points)
    {
        Axis axis = sweep.Axes[place];
        long length = axis.Length();
        long kept = Math.Min(length, points);
        long stride = sweep.Axes.Skip(place + 1).Cells();
        int[]? rising = axis.HasCount ? null : [.. Enumerable.Range(0, axis.Values.Count).OrderBy(i => axis.Values[i])];
        int[] picked =
        [
            .. Enumerable
                .Range(0, (int)kept)
                .Select(i => (int)(i * (length - 1) / Math.Max(kept - 1, 1)))
                .Select(rank => rising?[rank] ?? rank)
                .OrderBy(axis.ValueAt),
        ];
        (string title, bool percent) = Titles.Of(axis.Parameter);
        return (
            new PlotAxis
            {
                Parameter = axis.Parameter,
                Title = title,
                Percent = percent,
                Values = { picked.Select(axis.ValueAt) },
            },
            [.. picked.Select(i => i * stride)]
        );
    }

    /// <summary>A figure can grow without bound at the edge of viability. The scale then ends at Tukey's far fences, so that the rest can be read.</summary>
    private static (double Low, double High) Scale(double[] rising, bool meetsEdge)
    {
        if (rising.Length == 0)
            return (0, 1);

        double low = rising[0];
        double high = rising[^1];
        double lowerQuartile = rising[rising.Length / 4];
        double upperQuartile = rising[^(1 + rising.Length / 4)];
        if (meetsEdge && upperQuartile > lowerQuartile)
        {
            double reach = 3 * (upperQuartile - lowerQuartile);
            low = Math.Max(low, lowerQuartile - reach);

            // A figure that changes sign is shown doing so.
            high = Math.Min(high, Math.Max(upperQuartile + reach, -low));
        }

        return (low, high > low ? high : low + Math.Max(Math.Abs(low) / 100, 0.01));
    }
}
