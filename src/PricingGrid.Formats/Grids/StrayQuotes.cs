namespace PricingGrid.Formats;

/// <summary>
/// Hides quotation marks that do not start a cell, as in O"Neil. A spreadsheet takes them as text,
/// but Sep would open a quoted cell there, and the rows up to the next mark would vanish into it.
/// </summary>
internal sealed class StrayQuotes(TextReader text, char separator) : TextReader
{
    /// <summary>Stands for a hidden mark. Unicode sets it aside for such use.</summary>
    public const char Hidden = '\uFFFF';

    private const char ByteOrderMark = '\uFEFF';

    private Place place;
    private char previous;
    private int line = 1,
        openedOn;

    private enum Place
    {
        CellStart,
        Bare,
        Quoted,
        AfterQuote,
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int length = text.Read(buffer);
        if (length == 0 && place == Place.Quoted && line > openedOn)
            throw Unclosed();

        Span<char> letters = buffer[..length];
        if (place is Place.CellStart or Place.Bare && !letters.ContainsAny('"', ByteOrderMark))
            PassOver(letters);
        else
            Examine(letters);
        return length;
    }

    /// <summary>Text with no quotation mark needs no change, and only its end tells the place.</summary>
    private void PassOver(ReadOnlySpan<char> letters)
    {
        if (letters.IsEmpty)
            return;

        int returns = letters.Count('\r');
        int pairs = (returns > 0 ? letters.Count("\r\n") : 0) + (previous == '\r' && letters[0] == '\n' ? 1 : 0);
        line += returns + letters.Count('\n') - pairs;
        previous = letters[^1];
        if (letters.TrimEnd(' ') is [.., var last])
            place = EndsCell(last) ? Place.CellStart : Place.Bare;
    }

    private void Examine(Span<char> letters)
    {
        foreach (ref char letter in letters)
        {
            if (letter == '\r' || (letter == '\n' && previous != '\r'))
                line++;
            previous = letter;
            if (place == Place.Quoted)
                place = letter == '"' ? Place.AfterQuote : Place.Quoted;
            else if (EndsCell(letter))
                place = Place.CellStart;
            // Where files were joined, a byte-order mark can stand before a quoted cell. Sep trims only spaces there.
            else if (letter == ByteOrderMark && place == Place.CellStart)
                letter = ' ';
            else if (place != Place.Bare)
                place = After(letter);
            else if (letter == '"')
                letter = Hidden;
        }
    }

    private bool EndsCell(char letter) => letter == separator || letter is '\n' or '\r';

    private Place After(char letter)
    {
        if (place == Place.CellStart)
            openedOn = line;
        else if (letter is not ('"' or ' ') && line > openedOn)
            throw Unclosed();
        return letter == '"' ? Place.Quoted
            : letter == ' ' && place == Place.CellStart ? Place.CellStart
            : Place.Bare;
    }

    private BadRequestException Unclosed() =>
        Refusal.OfContent($"A cell in row {openedOn} starts with a quotation mark that is never closed.");
}
