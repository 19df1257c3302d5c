using System.Text;

namespace PricingGrid.Formats;

/// <summary>Brings people's words to one spelling: small letters with no accents.</summary>
internal static class PlainWords
{
    private const string Accented = "àáâãäåçèéêëìíîïñòóôõöùúûü";
    private const string Unaccented = "aaaaaaceeeeiiiinooooouuuu";

    public static string Lower(string text)
    {
        var plain = new StringBuilder(text.Length);
        foreach (char letter in text.ToLowerInvariant())
        {
            bool isCombiningAccent = letter is >= '\u0300' and <= '\u036F';
            if (letter == 'ß')
                plain.Append("ss");
            else if (Accented.IndexOf(letter) is >= 0 and var place)
                plain.Append(Unaccented[place]);
            else if (!isCombiningAccent)
                plain.Append(letter);
        }

        return plain.ToString();
    }

    /// <summary>The letters and digits alone: "À terme échu" is "atermeechu".</summary>
    public static string Joined(string text) => Reading.Fold(Lower(text));
}
