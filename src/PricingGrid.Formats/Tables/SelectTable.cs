using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>The age that heads a row of select rates.</summary>
internal enum RowAge
{
    /// <summary>A row follows one life: q[x], q[x]+1, …</summary>
    Issue,

    /// <summary>A row holds lives of one age: q[x], q[x−1]+1, …</summary>
    Attained,
}

/// <summary>Makes a select table: for each issue age its rates from the first policy year, then the ultimate rates.</summary>
internal static partial class SelectTable
{
    /// <summary>For select rates that have an ultimate table of their own, where rows are issue ages unless something says otherwise.</summary>
    public static RowAge RowAgeOf(string title, string description, Reading reading)
    {
        if (reading.Selected<RowAge>("rowAge") is { } selected)
            return selected;
        if (!NamesAttainedAges(description) && !Series92().IsMatch(title))
            return RowAge.Issue;
        reading.Warn(
            "The rows of select rates are read as attained ages, q[x-t]+t, which is how this table is published."
        );
        return RowAge.Attained;
    }

    public static bool NamesAttainedAges(string text) => AttainedNotation().IsMatch(text);

    /// <summary>A select period of one year may have no duration axis, and then only its description tells it from an aggregate table.</summary>
    public static bool NamesOnlySelectAges(string description) =>
        description.Contains("Minimum Select Age", StringComparison.OrdinalIgnoreCase)
        && !description.Contains("Ultimate", StringComparison.OrdinalIgnoreCase);

    public static TableContent Of(
        List<Figure> select,
        List<Figure>? ultimate,
        RowAge rowAge,
        Unit? stated,
        Reading reading
    )
    {
        if (ultimate is null)
            throw Refusal.OfContent(
                "The select rates have no ultimate rates after them, so the table stops at the end of the select period."
            );
        if (select.Count == 0)
            throw Refusal.OfContent("The table has no select rates.");

        // Scaled together, so that both have one unit. Step −1 marks the ultimate rates.
        var all = AggregateTable.Fractions(
            [.. select, .. AggregateTable.ByAge(ultimate).Select(figure => figure with { Step = -1 })],
            stated,
            reading
        );
        var firstDuration = select.Min(figure => figure.Step);
        var byIssueAge = all.Where(figure => figure.Step >= 0)
            .Select(figure => figure with { Step = figure.Step - firstDuration })
            .Select(figure => rowAge == RowAge.Attained ? figure with { Key = figure.Age - figure.Step } : figure);
        var rows = Figure
            .InOrder(byIssueAge, "issue age")
            .GroupBy(figure => figure.Age)
            .Select(row => row.ToList())
            .ToList();
        var rates = AggregateTable.Close(ByAttainedAge(all.FindAll(figure => figure.Step < 0), rows, reading), reading);

        // The corner of a table by attained age holds the later years of lives who entered before its first row.
        var youngest = select.Min(figure => figure.Age);
        var filled = rows.Where(row => row[0].Age >= youngest)
            .Select(row => (row[0].Age, Rates: Fill(row, rates)))
            .ToList();
        if (filled.Where(row => row.Rates is null).Select(row => row.Age).ToList() is [_, ..] incomplete)
            reading.Warn(
                $"These issue ages are left out, since some policy year has no rate: {string.Join(", ", incomplete)}."
            );
        var content = new TableContent
        {
            Rates = rates,
            SelectRates = { filled.Select(row => row.Rates).OfType<SelectRates>() },
        };
        return content.SelectRates.Count > 0
            ? content
            : throw Refusal.OfContent("No issue age has a rate for every policy year.");
    }

    // Some files list the ultimate rate under the issue age whose row it continues. It then spans the same ages as the rows
    // and lies above the last rate of most of them, which the rate of a life many years younger would not.
    private static List<Figure> ByAttainedAge(List<Figure> ultimate, List<List<Figure>> rows, Reading reading)
    {
        var period = 1 + rows.Max(row => row[^1].Step);
        if (
            period < 5
            || !ultimate.Select(figure => figure.Age).SequenceEqual(rows.Select(row => row[0].Age))
            || 4 * rows.Where((row, i) => ultimate[i].Value > row[^1].Value).Count() < 3 * rows.Count
        )
            return ultimate;
        reading.Warn($"The ultimate rates are listed by issue age, so each is read as the rate {period} years later.");
        return ultimate.ConvertAll(figure => figure with { Key = figure.Age + period });
    }

    private static SelectRates? Fill(List<Figure> row, Rates ultimate)
    {
        var given = AggregateTable.UpToEnd(row).ToDictionary(figure => figure.Step, figure => figure.Rate);
        var filled = new SelectRates { IssueAge = row[0].Age };
        var years = given.Count == 0 ? 0 : Math.Min(given.Keys.Max(), AggregateTable.OldestAge - filled.IssueAge) + 1;
        for (var year = 0; year < years; year++)
        {
            var index = filled.IssueAge + year - ultimate.FirstAge;
            if (!given.ContainsKey(year) && (index < 0 || index >= ultimate.Q.Count))
                return null;
            filled.Q.Add(given.TryGetValue(year, out var rate) ? rate : ultimate.Q[index]);
            if (filled.Q[^1] == 1)
                return filled;
        }
        return years > 0 && filled.IssueAge + years >= ultimate.FirstAge ? filled : null;
    }

    [GeneratedRegex(@"\[x\s?[-−–]\s?t\]")]
    private static partial Regex AttainedNotation();

    // The UK's "92" series (AM92, AF92, TM92) is tabulated as q[x-t]+t, though some of its files do not say so.
    [GeneratedRegex("^[A-Z]{2,3}92$")]
    private static partial Regex Series92();
}
