namespace PricingGrid.Formats;

/// <summary>Helps with a name that is not known.</summary>
internal static class Spelling
{
    private const int MaxSlips = 2;

    /// <summary>A sentence that offers the name that was probably meant, or else lists them all.</summary>
    public static string Suggest(string name, IReadOnlyList<string> known) =>
        Nearest(name, known) is { } meant ? $"Did you mean {meant}?"
        : known.Count == 0 ? "This object takes none."
        : $"The choices are {string.Join(", ", known)}.";

    /// <summary>The known name within a slip or two of this one, if any.</summary>
    public static string? Nearest(string name, IEnumerable<string> known) =>
        known
            .Where(each => Math.Abs(each.Length - name.Length) <= MaxSlips)
            .Select(each => (Name: each, Slips: Distance(name.ToUpperInvariant(), each.ToUpperInvariant())))
            .Where(each => each.Slips <= Math.Min(MaxSlips, each.Name.Length / 3))
            .OrderBy(each => each.Slips)
            .FirstOrDefault()
            .Name;

    /// <summary>Levenshtein's distance.</summary>
    private static int Distance(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = row[0]++;
            for (int i = 1; i < row.Length; i++)
            {
                int byInsertingOrDeleting = Math.Min(row[i], row[i - 1]) + 1;
                int byReplacing = diagonal + (letter == to[i - 1] ? 0 : 1);
                diagonal = row[i];
                row[i] = Math.Min(byInsertingOrDeleting, byReplacing);
            }
        }

        return row[^1];
    }
}
