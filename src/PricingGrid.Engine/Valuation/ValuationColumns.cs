namespace PricingGrid.Engine;

/// <summary>The result columns of one chunk of a valuation job, filled row by row.</summary>
internal sealed class ValuationColumns
{
    private readonly ResultColumn status;
    private readonly ResultColumn value;
    private readonly ResultColumn duration;
    private readonly ResultColumn[] scenarios;
    private readonly ResultColumn error;

    private readonly bool[] hasFailed;
    private readonly bool[] lacksDuration;

    /// <param name="names">From <see cref="NamesOf"/>.</param>
    /// <param name="rowCount">The chunk's.</param>
    public ValuationColumns(string[] names, int rowCount)
    {
        ResultColumn Numbers(string name) => new() { Name = name, Numbers = { Capacity = rowCount } };
        ResultColumn Texts(string name) => new() { Name = name, Texts = { Capacity = rowCount } };

        status = Texts(names[0]);
        value = Numbers(names[1]);
        duration = Numbers(names[2]);
        scenarios = Array.ConvertAll(names[3..^1], Numbers);
        error = Texts(names[^1]);
        hasFailed = new bool[rowCount];
        lacksDuration = new bool[rowCount];
    }

    /// <summary>The names of the results that each row gets.</summary>
    public static string[] NamesOf(ValuationRequest request) =>
        [
            "status",
            "value",
            "duration",
            .. request.Scenarios.Select((scenario, place) => $"value: {ValuationReader.NameOf(scenario, place)}"),
            "error",
        ];

    public void Add(ValuedRow row)
    {
        hasFailed[status.Texts.Count] = !row.IsValued;
        lacksDuration[status.Texts.Count] = row.Figures.Duration is null;
        status.Texts.Add(row.Status);
        error.Texts.Add(row.Error);
        value.Numbers.Add(row.Figures.Value);
        duration.Numbers.Add(row.Figures.Duration ?? 0);
        double[]? inScenarios = row.Figures.Scenarios;
        for (int i = 0; i < scenarios.Length; i++)
            scenarios[i].Numbers.Add(inScenarios is null ? 0 : inScenarios[i]);
    }

    public ResultColumn[] Finish()
    {
        if (lacksDuration.Contains(true))
            duration.Absent.AddRange(lacksDuration);
        if (hasFailed.Contains(true))
        {
            foreach (ResultColumn column in scenarios.Append(value))
                column.Absent.AddRange(hasFailed);
        }

        return [status, value, duration, .. scenarios, error];
    }
}
