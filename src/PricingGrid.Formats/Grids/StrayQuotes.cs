namespace PricingGrid.Formats;

/// <summary>
/// Hides quotation marks that do not start a cell, as in O"Neil. A spreadsheet takes them as text,
/// but Sep would open a quoted cell there, and the rows up to the next mark would vanish into it.
/// </summary>
internal sealed class StrayQuotes(TextReader text, char separator) : TextReader
{
    /// <summary>Stands for a hidden mark. Unicode sets it aside for such use.</summary>
    public const char Hidden = '\uFFFF';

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
        foreach (ref char letter in buffer[..length])
        {
            bool endsCell = letter == separator || letter is '\n' or '\r';
            if (letter == '\r' || (letter == '\n' && previous != '\r'))
                line++;
            previous = letter;
            if (place == Place.Quoted)
                place = letter == '"' ? Place.AfterQuote : Place.Quoted;
            else if (endsCell)
                place = Place.CellStart;
            // Where files were joined, a byte-order mark can stand before a quoted cell. Sep trims only spaces there.
            else if (letter == '\uFEFF' && place == Place.CellStart)
                letter = ' ';
            else if (place != Place.Bare)
                place = After(letter);
            else if (letter == '"')
                letter = Hidden;
        }

        return length;
    }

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
