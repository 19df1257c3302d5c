namespace PricingGrid.Engine.Tests;

/// <summary>Sweeps whose lines are long enough for the lanes, and whose cells share their viability bounds.</summary>
public sealed class LargeSweepTests
{
    private const string Ages = """{ "parameter": "PARAMETER_AGE", "from": 60.5, "to": 99, "count": 6 }""";
    private const string Forces = """{ "parameter": "PARAMETER_FORCE", "from": -0.01, "to": 0.14, "count": 25 }""";
    private const string Shifts = """{ "parameter": "PARAMETER_RATE_SHIFT", "from": -0.03, "to": 0.03, "count": 25 }""";
    private const string Spreads = """{ "parameter": "PARAMETER_SPREAD", "from": -0.02, "to": 0.02, "count": 13 }""";
    private const string Loadings = """{ "parameter": "PARAMETER_LOADING", "from": 0, "to": 0.6, "count": 13 }""";

    private const string Flat = """{ "force": 0.02 }""";
    private const string Curve = """
        { "curve": { "kind": "CURVE_KIND_ZERO_FORCE", "points": [{ "years": 2, "rate": 0.02 }, { "years": 15, "rate": 0.03 }] } }
        """;

    private const string Prices = """ "MEASURE_PRICE", "MEASURE_PAYMENT", "MEASURE_DEATH_BENEFIT_VALUE" """;

    [Theory]
    [InlineData(Flat, $"{Ages}, {Forces}", true)]
    [InlineData(Flat, $"{Forces}, {Ages}", true)]
    [InlineData(Flat, $"{Spreads}, {Ages}", true)]
    [InlineData(Curve, $"{Loadings}, {Ages}, {Shifts}", true)]
    [InlineData(Curve, $"{Spreads}, {Ages}, {Loadings}", true)]
    [InlineData(Curve, $"{Spreads}, {Ages}", false)]
    public async Task Every_cell_is_its_single_quote_however_the_grid_is_cut(
        string interest,
        string axes,
        bool usesLanes
    )
    {
        (Sweep sweep, Policy policy) = await ReadAsync(interest, axes, Prices);

        double?[][] whole = await RowsAsync(sweep, rowsPerChunk: 10_000);

        Assert.Equal(usesLanes, SweepMethod.For(policy, [.. sweep.Axes], [.. sweep.Measures]).UsesLanes);
        AssertSameAsSingleQuotes(sweep, policy, whole, tolerance: 1e-12);
        Assert.Equal(whole, await RowsAsync(sweep, rowsPerChunk: 37));
        Assert.Equal(whole, await RowsAsync(sweep, rowsPerChunk: 1));
    }

    [Theory]
    [InlineData(Flat, $"{Ages}, {Forces}", "MEASURE_MIN_FORCE", 1e-12)]
    [InlineData(Flat, $"{Forces}, {Ages}", "MEASURE_MIN_FORCE", 1e-12)]
    [InlineData(Curve, $"{Ages}, {Shifts}", "MEASURE_MIN_SHIFT", 1e-12)]
    [InlineData(Flat, $"{Loadings}, {Ages}", "MEASURE_MAX_LOADING", 1e-12)]
    [InlineData(Flat, $"{Ages}, {Loadings}", "MEASURE_MAX_AGE", 1e-11)]
    [InlineData(Flat, $"{Loadings}, {Ages}", "MEASURE_CHEAPEST_AGE", 1e-11)]
    public async Task A_shared_bound_is_each_cells_own(string interest, string axes, string measure, double tolerance)
    {
        (Sweep sweep, Policy policy) = await ReadAsync(interest, axes, $"\"{measure}\"");

        double?[][] whole = await RowsAsync(sweep, rowsPerChunk: 10_000);

        Assert.InRange(SharedBounds.CellsThatShare(sweep.Measures[0], policy, [.. sweep.Axes]), 6, 25);
        Assert.Contains(whole, row => row[0] is not null);
        AssertSameAsSingleQuotes(sweep, policy, whole, tolerance);
        Assert.Equal(whole, await RowsAsync(sweep, rowsPerChunk: 11, isBackwards: true));
    }

    private static void AssertSameAsSingleQuotes(Sweep sweep, Policy policy, double?[][] rows, double tolerance)
    {
        using var workspace = Core.Workspace.Borrow();
        foreach ((int cell, double?[] row) in rows.Index())
        {
            var scenario = new Core.Scenario(policy.Annuity, policy.Basis);
            foreach ((Axis axis, int index) in sweep.Axes.Zip(SweepGrid.Position(sweep.Axes, cell)))
                scenario = scenario.With(axis.Parameter.ToCore(), axis.ValueAt(index));

            var single = new MeasureEvaluator(
                workspace,
                new Policy(scenario.Annuity, scenario.Basis, policy.Amount),
                Token
            );
            foreach ((Measure measure, double? found) in sweep.Measures.Zip(row))
            {
                double? expected = single.Of(measure);
                Assert.Equal(expected is null, found is null);
                Assert.Equal(expected ?? 0, found ?? 0, tolerance * Math.Max(1, Math.Abs(expected ?? 0)));
            }
        }
    }

    private static async Task<(Sweep, Policy)> ReadAsync(string interest, string axes, string measures)
    {
        Sweep sweep = Message<Sweep>(
            $$"""
            { "quote": { "contract": { "annuitant": { "age": 65 }, "cashRefund": {} }, "premium": 1000,
                         "basis": { {{PaperMortality}}, "interest": {{interest}}, "loading": 0.1 } },
              "axes": [{{axes}}], "measures": [{{measures}}] }
            """
        );
        return (sweep, await Policy.ReadAsync(sweep.Quote, Bases(), Field.Root(), Token));
    }

    /// <summary>The measures of each cell, from a new plan.</summary>
    private static async Task<double?[][]> RowsAsync(Sweep sweep, int rowsPerChunk, bool isBackwards = false)
    {
        JobPlan plan = await SweepReader.ReadAsync(sweep, Bases(), maxCells: 10_000, Field.Root(), Token);
        var rows = new double?[plan.Rows][];
        IEnumerable<int[]> chunks = Enumerable.Range(0, rows.Length).Chunk(rowsPerChunk);
        foreach (int[] cells in isBackwards ? chunks.Reverse() : chunks)
        {
            ResultColumn[] measures = [.. plan.Run(cells[0], cells.Length, Token).Block.Columns.Skip(1)];
            foreach ((int row, int cell) in cells.Index())
                rows[cell] =
                [
                    .. measures.Select(column =>
                        column.Absent.ElementAtOrDefault(row) ? (double?)null : column.Numbers[row]
                    ),
                ];
        }

        return rows;
    }
}
