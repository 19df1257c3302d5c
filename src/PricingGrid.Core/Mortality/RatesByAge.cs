namespace PricingGrid.Core;

/// <summary>Ultimate rates by age, closed with a 1, and any select rates by issue age.</summary>
internal sealed class RatesByAge : PublishedRates
{
    private readonly double[] ultimate;
    private readonly SortedList<int, double[]> select = [];
    private readonly int selectPeriod;

    public RatesByAge(
        int firstAge,
        IEnumerable<double> q,
        IReadOnlyDictionary<int, IReadOnlyList<double>>? selectRates = null
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegative(firstAge);
        double[] given = UpToCertainDeath(q, firstAge, nameof(q));
        FirstAge = firstAge;
        WasClosed = given[^1] < 1;
        ultimate = WasClosed ? [.. given, 1] : given;
        foreach (
            (int issueAge, IReadOnlyList<double> rates) in selectRates ?? new Dictionary<int, IReadOnlyList<double>>()
        )
        {
            select.Add(issueAge, UpToCertainDeath(rates, issueAge, nameof(selectRates)));
            selectPeriod = Math.Max(selectPeriod, select[issueAge].Length);
        }
    }

    /// <summary>The first age that has an ultimate rate.</summary>
    public int FirstAge { get; }

    public int LastAge => FirstAge + ultimate.Length - 1;

    /// <summary>Whether the rate at <see cref="LastAge"/> was added because the table had no 1.</summary>
    public bool WasClosed { get; }

    public override bool IsSelect => select.Count > 0;

    /// <summary>The ultimate rate at an age from the first on.</summary>
    public double RateAt(int age) => ultimate[Math.Min(age, LastAge) - FirstAge];

    public override TableEntry EntryOf(in InsuredLife life) =>
        base.EntryOf(life) with
        {
            SelectYears = Math.Min(life.Life.SelectYears, selectPeriod),
        };

    public override RatesAhead? From(TableEntry entry)
    {
        if (!IsSelect || entry.SelectYears == selectPeriod)
            return UltimateFrom(entry.Age);

        int issueAge = entry.Age - entry.SelectYears;
        if (select.TryGetValue(issueAge, out double[]? row))
            return entry.SelectYears < row.Length
                ? SelectThenUltimate(entry.Age, row[entry.SelectYears..])
                : UltimateFrom(entry.Age);

        bool isSkipped = issueAge > select.Keys[0] && issueAge < select.Keys[^1];
        return !isSkipped && UltimateFrom(entry.Age) is { } rates ? rates with { LacksSelectRates = true } : null;
    }

    public override RatesByAge Extended()
    {
        if (!WasClosed)
            return this;

        IEnumerable<double> lastRateRepeated = Enumerable.Repeat(ultimate[^2], MaxAges - 1 - LastAge);
        var selectRates = select.ToDictionary(row => row.Key, IReadOnlyList<double> (row) => row.Value);
        return new RatesByAge(FirstAge, [.. ultimate[..^1], .. lastRateRepeated], selectRates);
    }

    private static double[] UpToCertainDeath(IEnumerable<double> q, int firstAge, string name)
    {
        double[] rates = [.. q.Select(rate => Limits.Share.Check(rate, name))];
        int certainDeath = Array.IndexOf(rates, 1);
        if (certainDeath >= 0)
            rates = rates[..(certainDeath + 1)];
        if (rates.Length == 0 || firstAge + rates.Length >= MaxAges)
            throw new ArgumentException(
                $"A table needs at least one rate, and must end before age {MaxAges - 1}.",
                name
            );
        return rates;
    }

    private RatesAhead? UltimateFrom(int age)
    {
        if (age > LastAge)
            return null;

        int yearsTooYoung = Math.Max(0, FirstAge - age);
        return Closed([.. new double[yearsTooYoung], .. ultimate.AsSpan(age + yearsTooYoung - FirstAge)]) with
        {
            YearsWithoutRates = yearsTooYoung,
        };
    }

    private RatesAhead? SelectThenUltimate(int age, double[] selectRates)
    {
        if (selectRates[^1] == 1)
            return Closed(selectRates);

        int ageAfterSelection = age + selectRates.Length;
        if (ageAfterSelection < FirstAge)
            return null;
        return Closed([.. selectRates, .. ultimate.AsSpan(Math.Min(ageAfterSelection, LastAge) - FirstAge)]);
    }

    private RatesAhead Closed(double[] rates) => new(rates) { ClosedAtAge = WasClosed ? LastAge : null };
}
