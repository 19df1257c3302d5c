namespace PricingGrid.Core;

/// <summary>A table's figures as published: ultimate rates by age, closed with a 1, and select rates by issue age.</summary>
internal sealed class TableRates
{
    private const int MostAges = 256;

    private readonly int firstUltimateAge;
    private readonly double[] ultimate;
    private readonly SortedList<int, double[]> select = [];

    public TableRates(int firstAge, IEnumerable<double> q, IReadOnlyDictionary<int, IReadOnlyList<double>>? selectRates)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(firstAge);
        double[] given = UpToCertainDeath(q, firstAge, nameof(q));
        WasClosed = given[^1] < 1;
        (firstUltimateAge, ultimate) = (firstAge, WasClosed ? [.. given, 1] : given);
        foreach ((int age, IReadOnlyList<double> rates) in selectRates ?? new Dictionary<int, IReadOnlyList<double>>())
            select.Add(age, UpToCertainDeath(rates, age, nameof(selectRates)));
    }

    /// <summary>Whether the rate at <see cref="LastAge"/> was added because the table had no 1.</summary>
    public bool WasClosed { get; }

    public int LastAge => firstUltimateAge + ultimate.Length - 1;

    public bool IsSelect => select.Count > 0;

    public bool HasSelectRates(int issueAge) => select.ContainsKey(issueAge);

    /// <summary>The rates, year by year up to a 1, of a life now at this whole age; null if the table has none for it.</summary>
    public double[]? From(int age)
    {
        double[] first = select.GetValueOrDefault(age) ?? [];
        if (first is [.., 1])
            return first;

        int next = age + first.Length;
        bool isSkipped = first.Length == 0 && IsSelect && age > select.Keys[0] && age < select.Keys[^1];
        if (isSkipped || next < firstUltimateAge || (first.Length == 0 && age > LastAge))
            return null;
        return [.. first, .. ultimate.AsSpan(Math.Min(next, LastAge) - firstUltimateAge)];
    }

    /// <summary>The same rates, with the last one given going on for as long as a table can.</summary>
    public TableRates Extended() =>
        !WasClosed
            ? this
            : new(
                firstUltimateAge,
                [.. ultimate[..^1], .. Enumerable.Repeat(ultimate[^2], MostAges - 1 - LastAge)],
                select.ToDictionary(row => row.Key, IReadOnlyList<double> (row) => row.Value)
            );

    /// <summary>The ages that have rates, as "12, 17, 22 to 100".</summary>
    public string DescribeAges()
    {
        int[] ages = [.. Enumerable.Range(0, MostAges).Where(age => From(age) is not null)];
        return string.Join(
            ", ",
            ages.Select((age, i) => (age, i))
                .GroupBy(each => each.age - each.i, each => each.age)
                .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()} to {run.Last()}")
        );
    }

    private static double[] UpToCertainDeath(IEnumerable<double> q, int firstAge, string name)
    {
        double[] rates = [.. q.Select(rate => Limits.Share.Check(rate, name))];
        if (Array.IndexOf(rates, 1) is >= 0 and var end)
            rates = rates[..(end + 1)];
        return rates.Length > 0 && firstAge + rates.Length < MostAges
            ? rates
            : throw new ArgumentException(
                $"A table needs at least one rate, and must end before age {MostAges - 1}.",
                name
            );
    }
}
