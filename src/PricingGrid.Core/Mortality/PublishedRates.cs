namespace PricingGrid.Core;

/// <summary>What decides which of a table's rates a life meets.</summary>
/// <param name="Age">Its whole age now, after any offset.</param>
/// <param name="SelectYears">Whole years since selection; 0 unless the table is select.</param>
/// <param name="BirthYear">Its year of birth; 0 unless the table is by year of birth.</param>
internal readonly record struct TableEntry(int Age, int SelectYears = 0, int BirthYear = 0);

/// <summary>The rates that one life meets, a year at a time from its present age.</summary>
/// <param name="Rates">The chance of dying in each year. The last is certain death.</param>
internal sealed record RatesAhead(double[] Rates)
{
    /// <summary>The years before the life reaches the table's first age. Their rates are 0, and must not be used.</summary>
    public int YearsWithoutRates { get; init; }

    /// <summary>The age at which a rate of 1 was added, if the table had none.</summary>
    public int? ClosedAtAge { get; init; }

    /// <summary>Whether the life has ultimate rates because the table is not select at its issue age.</summary>
    public bool LacksSelectRates { get; init; }
}

/// <summary>A table's figures as published: by age, perhaps select, or by age and year.</summary>
internal abstract class PublishedRates
{
    /// <summary>No table goes on to this age.</summary>
    public const int MaxAges = 256;

    public virtual bool IsSelect => false;

    /// <summary>Where a life enters the table. A life that cannot is refused.</summary>
    public virtual TableEntry EntryOf(in InsuredLife life) => new((int)Math.Floor(life.Life.Age) + life.AgeOffset);

    /// <summary>The rates from an entry on; null if the table has passed or skips that age.</summary>
    public abstract RatesAhead? From(TableEntry entry);

    /// <summary>The same rates, with the last one given going on for as long as a table can.</summary>
    public abstract PublishedRates Extended();

    /// <summary>The ages that have rates, as "12, 17, 22 to 100".</summary>
    public string DescribeAges(TableEntry entry)
    {
        IEnumerable<int> ages = Enumerable
            .Range(0, MaxAges)
            .Where(age => From(entry with { Age = age, SelectYears = 0 }) is { YearsWithoutRates: 0 });

        // Within a run of consecutive ages, the age less its place in the list is constant.
        IEnumerable<IGrouping<int, int>> runs = ages.Index().GroupBy(each => each.Item - each.Index, each => each.Item);
        return string.Join(
            ", ",
            runs.Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()} to {run.Last()}")
        );
    }
}
