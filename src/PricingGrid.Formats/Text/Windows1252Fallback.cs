using System.Text;

namespace PricingGrid.Formats;

/// <summary>
/// Reads bytes that are not UTF-8 as Windows-1252. Accented Windows text is hardly ever valid UTF-8,
/// so one pass decodes either, with no look-ahead.
/// </summary>
internal sealed class Windows1252Fallback : DecoderFallback
{
    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    // A broken UTF-8 sequence has at most three bytes.
    public override int MaxCharCount => 3;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer();

    private sealed class Buffer : DecoderFallbackBuffer
    {
        private string text = "";
        private int position;

        public override int Remaining => text.Length - position;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            (text, position) = (Windows1252.GetString(bytesUnknown), 0);
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? text[position++] : '\0';

        public override bool MovePrevious()
        {
            if (position == 0)
                return false;
            position--;
            return true;
        }
    }
}
