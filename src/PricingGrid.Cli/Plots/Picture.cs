using ScottPlot;
using ScottPlot.TickGenerators;

namespace PricingGrid.Cli;

/// <summary>Draws a thinned sweep as the web page does: lines, or a heat map that is grey where no price exists.</summary>
internal static class Picture
{
    private const string NoPrice = "No price exists";

    // The page's own colours, which people with any common colour blindness can tell apart.
    private static readonly Color[] LineColors = Color.FromHex([
        "#0072b2",
        "#d55e00",
        "#009e73",
        "#b5589a",
        "#b07d00",
        "#56b4e9",
    ]);
    private static readonly Color Grey = Color.FromHex("#c9ced6");

    public static Plot Of(SweepPlot sweep)
    {
        var plot = new Plot();
        plot.Legend.ShadowColor = Colors.Transparent;
        plot.Legend.OutlineColor = Grey;
        plot.Legend.FontSize = 14;
        Label(plot.Axes.Bottom, sweep.X.Title, sweep.X.Percent);
        if (sweep.Kind == PlotKind.HeatMap)
            AddHeatMap(plot, sweep);
        else
            AddLines(plot, sweep);
        return plot;
    }

    private static void AddLines(Plot plot, SweepPlot sweep)
    {
        Label(plot.Axes.Left, sweep.Title, sweep.Percent);
        double[] xs = [.. sweep.X.Values];
        for (int row = 0; row < (sweep.Y?.Values.Count ?? 1); row++)
        {
            var line = plot.Add.Scatter(
                xs,
                [.. Enumerable.Range(row * xs.Length, xs.Length).Select(cell => Figure(sweep, cell))],
                LineColors[row]
            );
            line.LineWidth = 2;
            line.MarkerSize = xs.Length <= 30 ? 6 : 0;
            line.LegendText = sweep.Y is { } y ? $"{y.Title} {Number(y.Values[row], y.Percent)}" : "";
        }

        bool LacksPrice(int column) =>
            Enumerable.Range(0, sweep.Y?.Values.Count ?? 1).Any(row => !sweep.Viable[row * xs.Length + column]);
        string legend = sweep.Y is null ? NoPrice : "No price on one line or more";
        for (int first = 0; first < xs.Length; first++)
        {
            int count = Enumerable.Range(first, xs.Length - first).TakeWhile(LacksPrice).Count();
            if (count == 0)
                continue;
            int end = first + count;
            var span = plot.Add.HorizontalSpan(Between(xs, first), Between(xs, end), Grey.WithAlpha(0.6));
            span.LineWidth = 0;
            span.LegendText = legend;

            // Only the first span is named in the legend.
            legend = "";
            first = end;
        }

        plot.Axes.SetLimitsY(double.Lerp(sweep.Low, sweep.High, -0.05), double.Lerp(sweep.Low, sweep.High, 1.05));
        double margin = xs[^1] > xs[0] ? 0 : 0.01;
        plot.Axes.SetLimitsX(xs[0] - margin, xs[^1] + margin);
        plot.Axes.Right.MinimumSize = 30;
        if (sweep.Y is not null || sweep.Viable.Contains(false))
            plot.ShowLegend(Edge.Right);
    }

    private static void AddHeatMap(Plot plot, SweepPlot sweep)
    {
        Label(plot.Axes.Left, sweep.Y.Title, sweep.Y.Percent);
        int[] columns = Nearest([.. sweep.X.Values]);
        int[] rows = Nearest([.. sweep.Y.Values]);
        double[,] figures = new double[rows.Length, columns.Length];
        double[,] noPrice = new double[rows.Length, columns.Length];
        foreach ((int i, int row) in rows.Reverse().Index())
        {
            foreach ((int j, int column) in columns.Index())
            {
                int cell = row * sweep.X.Values.Count + column;
                figures[i, j] = Figure(sweep, cell);
                noPrice[i, j] = sweep.Viable[cell] || !sweep.Absent[cell] ? double.NaN : 0;
            }
        }

        var area = new CoordinateRect(sweep.X.Values[0], sweep.X.Values[^1], sweep.Y.Values[0], sweep.Y.Values[^1]);
        plot.Axes.Right.MinimumSize = 10;

        // ScottPlot refuses a heat map with no figure in it.
        if (noPrice.Cast<double>().Any(double.IsFinite))
        {
            var mask = plot.Add.Heatmap(noPrice);
            mask.Rectangle = area;
            mask.Colormap = new ScottPlot.Colormaps.Custom([Grey, Grey]);
            mask.ManualRange = new ScottPlot.Range(0, 1);
            plot.Legend.ManualItems.Add(new LegendItem { LabelText = NoPrice, FillColor = Grey });
            plot.ShowLegend(Alignment.LowerRight);
        }

        if (figures.Cast<double>().Any(double.IsFinite))
        {
            var map = plot.Add.Heatmap(figures);
            map.Rectangle = area;
            map.Colormap = new ScottPlot.Colormaps.Viridis();
            map.ManualRange = new ScottPlot.Range(sweep.Low, sweep.High);
            var bar = plot.Add.ColorBar(map);
            bar.Width = 16;
            bar.MinimumSize = 50 + 8 * Number(Math.Round(sweep.High, 2), sweep.Percent).Length;
            Label(bar.Axis, "", sweep.Percent);
        }

        plot.Title(
            IsCut(sweep) ? $"{sweep.Title} (figures beyond the scale take its end colour)" : sweep.Title,
            size: 16
        );
        plot.HideGrid();
        plot.Axes.SetLimits(area);
    }

    /// <summary>For evenly spaced places along an axis, the index of the nearest value, since the values need not be evenly spaced.</summary>
    private static int[] Nearest(double[] values) =>
        [
            .. Enumerable
                .Range(0, Gateway.Thinning.MaxPoints)
                .Select(i => double.Lerp(values[0], values[^1], i / (Gateway.Thinning.MaxPoints - 1.0)))
                .Select(place => values.Index().MinBy(value => Math.Abs(value.Item - place)).Index),
        ];

    private static bool IsCut(SweepPlot sweep) =>
        sweep.Numbers.Where((figure, cell) => !sweep.Absent[cell] && (figure < sweep.Low || figure > sweep.High)).Any();

    private static double Between(double[] values, int index) =>
        (values[Math.Max(index - 1, 0)] + values[Math.Min(index, values.Length - 1)]) / 2;

    private static double Figure(SweepPlot sweep, int cell) => sweep.Absent[cell] ? double.NaN : sweep.Numbers[cell];

    public static void Label(IAxis axis, string title, bool percent)
    {
        axis.Label.Text = title;
        axis.Label.FontSize = 16;
        axis.TickLabelStyle.FontSize = 13;
        axis.MinorTickStyle.Length = 0;
        axis.TickGenerator = new NumericAutomatic
        {
            LabelFormatter = value => Number(value, percent),
            MinimumTickSpacing = 50,
        };
    }

    private static string Number(double value, bool percent) =>
        percent ? $"{value * 100:0.####}%" : $"{value:#,0.######}";
}
