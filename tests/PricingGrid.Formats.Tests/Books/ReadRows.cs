using System.Text;
using Google.Protobuf;

namespace PricingGrid.Formats.Tests;

/// <summary>A small book, read to its end. Choices are written as flags: "--map Alder=age --set sex=F".</summary>
internal sealed record ReadRows(BulkQuote[] Quotes, IReadOnlyList<BookColumn> Columns, string Warnings)
{
    public static readonly Basis Basis = new() { ValuationDate = "2026-12-31" };

    public static ReadRows Of(string book, string flags = "", BookPurpose? purpose = null) =>
        Of(Encoding.UTF8.GetBytes(book), Choices(flags), purpose);

    public static ReadRows Of(byte[] content, Selection? select = null, BookPurpose? purpose = null)
    {
        purpose ??= BookPurpose.Pricing(new Bulk { Basis = Basis });
        Book book = BookReader.Read(() => new MemoryStream(content), purpose, select, maxUnpackedBytes: 1 << 22);
        BulkQuote[] quotes = [.. book.Quotes];
        return new ReadRows(quotes, book.Columns, string.Join('\n', book.Warnings));
    }

    /// <summary>A message from JSON that may have single quotes, and names with none.</summary>
    public static T Parse<T>(string json)
        where T : IMessage, new()
    {
        string quoted = System.Text.RegularExpressions.Regex.Replace(json, @"(\w+):", "\"$1\":").Replace('\'', '"');
        return JsonParser.Default.Parse<T>($"{{{quoted}}}");
    }

    /// <summary>The contract of a row, from 0, that has no fault.</summary>
    public Contract Contract(int row = 0)
    {
        Assert.Empty(Quotes[row].Faults);
        return Quotes[row].Contract;
    }

    private static Selection Choices(string flags)
    {
        var select = new Selection();
        foreach (
            string flag in flags.Split("--", StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        )
        {
            string[] parts = flag.Split(' ', 2);
            if (parts[0] == "ignore")
                select.Ignore.Add(parts[1]);
            else
                (parts[0] == "map" ? select.Map : select.Set).Add(parts[1].Split('=')[0], parts[1].Split('=')[1]);
        }

        return select;
    }
}
