using nietras.SeparatedValues;

namespace PricingGrid.Formats;

/// <summary>Streams the rows of text whose cells are parted by commas, semicolons, tabs, bars or runs of spaces.</summary>
internal static class DelimitedText
{
    private const int SampleLength = 1 << 16;

    public static GridSheet Sheet(Stream content, Func<string, bool>? isHeading = null)
    {
        using var text = TextFile.Open(content);
        var sample = new char[Math.Min(SampleLength, content.Length)];
        var separator = Separator.Of(new string(sample, 0, text.ReadBlock(sample)), isHeading);
        return new GridSheet(
            null,
            Rows(content, separator),
            HasDecimalPoints: separator != ';',
            IsSpaced: separator == Separator.Spaces
        );
    }

    private static IEnumerable<GridRow> Rows(Stream content, char separator)
    {
        using var text = TextFile.Open(content);
        var isSpaced = separator == Separator.Spaces;
        var options = new SepReaderOptions(new Sep(isSpaced ? '\t' : separator))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            DisableQuotesParsing = isSpaced,
            Unescape = !isSpaced,
            Trim = SepTrim.Outer,
        };
        using var reader = Guard(() => options.From(isSpaced ? text : new StrayQuotes(text, separator)));
        var moveNext = reader.MoveNext;
        // Each row starts on the line where the last one ended. Sep's own LineNumberFrom is wrong for the first.
        for (var line = 1; Guard(moveNext); line = reader.Current.LineNumberToExcl)
        {
            if (
                GridRow.Of(line, Cells(reader, isSpaced)) is { } row
                && !(line == 1 && row.Cells is [var only] && Separator.IsDeclaration(only))
            )
                yield return row;
        }
    }

    private static string[] Cells(SepReader reader, bool isSpaced)
    {
        var row = reader.Current;
        if (isSpaced)
            return Separator.SplitAtSpaces(row.Span.ToString());
        var hasHiddenQuotes = row.Span.Contains(StrayQuotes.Hidden);
        var cells = new string[row.ColCount];
        for (var i = 0; i < cells.Length; i++)
            cells[i] = hasHiddenQuotes ? row[i].ToString().Replace(StrayQuotes.Hidden, '"') : row[i].ToString();
        return cells;
    }

    private static T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is NotSupportedException or InvalidDataException)
        {
            throw Refusal.OfContent(
                "A row runs on for millions of characters. Look for a quotation mark that is never closed."
            );
        }
    }
}
