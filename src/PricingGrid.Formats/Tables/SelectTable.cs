using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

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

    public static TableContent Of(SelectFigures figures, Quantity quantity, Unit? stated, Reading reading)
    {
        if (figures.Select.Count == 0)
            throw Refusal.OfContent(
                "The table has no select rates. To read one column alone, set select.kind to aggregate."
            );
        figures = figures with { Ultimate = AggregateTable.ByAge(figures.Ultimate) };
        quantity = AggregateTable.Recognise(figures.Ultimate, quantity, stated, reading);
        (List<List<Figure>> rows, List<Figure> ultimate) =
            quantity == Quantity.Survivors
                ? FromSurvivors(figures, reading)
                : FromRates(figures, quantity, stated, reading);
        TableChecks.CheckShape(ultimate, Quantity.DeathRate, reading);
        Rates rates = AggregateTable.Close(ultimate, reading);

        // The corner of a table by attained age holds the later years of lives who entered before its first row.
        int youngest = figures.Select.Min(figure => figure.Age);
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
            : throw Refusal.OfContent("No issue age has a rate for every policy year. Check select.rowAge.");
    }

    private static (List<List<Figure>> Rows, List<Figure> Ultimate) FromRates(
        SelectFigures figures,
        Quantity quantity,
        Unit? stated,
        Reading reading
    )
    {
        // They are scaled together, so that both have one unit.
        List<Figure> all = DeathRates.From([.. figures.Select, .. figures.Ultimate], quantity, stated, reading);
        List<List<Figure>> rows = (figures with { Select = all[..figures.Select.Count] }).ByIssueAge();
        return (rows, ByAttainedAge(all[figures.Select.Count..], rows, reading));
    }

    // The survivors of a row run l[x], l[x]+1, … and then join the ultimate survivors.
    private static (List<List<Figure>> Rows, List<Figure> Ultimate) FromSurvivors(
        SelectFigures figures,
        Reading reading
    )
    {
        Dictionary<int, Figure> ultimate = figures.Ultimate.ToDictionary(figure => figure.Age);
        List<List<Figure>> rows = figures.ByIssueAge();
        int period = 1 + rows.Max(row => row[^1].Step);
        List<Figure> RatesOf(List<Figure> row)
        {
            bool isWhole = row.Count == period && row[0].Value > 0 && ultimate.ContainsKey(row[0].Age + period);
            return isWhole ? DeathRates.FromSurvivors([.. row, ultimate[row[0].Age + period]], reading) : [];
        }
        List<List<Figure>> rates = [.. rows.Select(RatesOf).Where(row => row.Count > 0)];
        int youngest = figures.Select.Min(figure => figure.Age);
        IEnumerable<int> leftOut = rows.Select(row => row[0].Age).Except(rates.Select(row => row[0].Age));
        if (leftOut.Where(age => age >= youngest).ToList() is [_, ..] incomplete)
            reading.Warn(
                $"These issue ages are left out, since some of their survivors are missing: {string.Join(", ", incomplete)}."
            );
        return (rates, DeathRates.FromSurvivors(figures.Ultimate, reading));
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
