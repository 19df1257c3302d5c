namespace PricingGrid.Formats;

/// <summary>Reads a column of words. It remembers the few spellings that a book repeats a million times.</summary>
internal sealed class WordColumn<T>(Func<string, T> read)
{
    private const int MaxRemembered = 500;

    private readonly Dictionary<string, T> seen = [];

    public T Read(string cell)
    {
        if (seen.TryGetValue(cell, out T? value))
            return value;
        value = read(cell);
        if (seen.Count < MaxRemembered)
            seen[cell] = value;
        return value;
    }
}
