using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>Finds the unit that a header or a title states, and scales figures by it.</summary>
internal static partial class Units
{
    /// <summary>"qx (%)" and "rates per 1,000" state a unit; "at 2.3 percent interest", "up 100 bp" and "95% interval" do not.</summary>
    public static Unit? StatedIn(string text) =>
        PerHundredThousand().IsMatch(text) ? Unit.PerHundredThousand
        : BasisPoints().IsMatch(text) ? Unit.BasisPoints
        : PerMille().IsMatch(text) ? Unit.PerMille
        : Percent().IsMatch(text) ? Unit.Percent
        : null;

    public static Unit? StatedIn(IEnumerable<string> texts) =>
        texts.Select(StatedIn).FirstOrDefault(unit => unit is not null);

    /// <summary>
    /// A title may speak of another column, or of a file's earlier form, so it never settles a unit by itself.
    /// Its unit is taken where the figures cannot be fractions and fit it. Where they could be either, the caller is asked.
    /// </summary>
    /// <param name="titled">The unit that a title or a parameter names.</param>
    /// <param name="largest">The figure of the largest size.</param>
    /// <param name="usual">The sizes that the largest rate of such a table has, as a fraction.</param>
    public static Unit Confirm(Unit titled, Figure largest, (decimal Least, decimal Most) usual)
    {
        decimal size = Math.Abs(largest.Value);
        decimal rate = size / (int)titled;
        return size > usual.Most && rate >= usual.Least && rate <= usual.Most
            ? titled
            : throw NotBorneOut(titled, largest);
    }

    public static BadRequestException NotBorneOut(Unit titled, Figure figure) =>
        Reading.Ask<Unit>(
            "unit",
            $"A line above the figures speaks of {Reading.Spell(titled)}, but their own header does not, and {figure.Value} at {figure.Place} does not bear it out."
        );

    /// <summary>A table of the Society of Actuaries may state a scaling factor, and then the caller must say what it means.</summary>
    public static void CheckScalingFactor(string factor, Reading reading)
    {
        if (factor is not ("" or "0") && reading.Selected("unit") is null)
            throw Reading.Ask<Unit>(
                "unit",
                $"The table has a scaling factor of {Text.Quoted(factor)}, so its figures may not be fractions."
            );
    }

    /// <summary>Turns numbers into fractions: each by its own sign, else by the selected unit, else by <paramref name="infer"/>.</summary>
    public static List<Figure> ToFractions(List<Figure> figures, Reading reading, Func<List<Figure>, Unit> infer)
    {
        var selected = reading.Selected<Unit>("unit");
        if (
            selected is not null
            && figures.Find(figure => figure.Unit is not null && figure.Unit != selected) is { } signed
        )
            throw Refusal.OfSelect(
                "unit",
                $"The sign at {signed.Place} says {Reading.Spell(signed.Unit!.Value)}. Leave the unit out."
            );
        var bare = figures.FindAll(figure => figure.Unit is null);
        var unit = selected ?? (bare.Count == 0 ? Unit.Fraction : infer(bare));
        reading.Source = reading.Source with { Unit = bare.Count > 0 ? unit : figures.FirstOrDefault()?.Unit };
        return figures.ConvertAll(figure =>
            figure with
            {
                Value = figure.Value / (int)(figure.Unit ?? unit),
                Unit = Unit.Fraction,
            }
        );
    }

    /// <summary>Whether enough figures pass a bound to show their unit. One alone may be a slip.</summary>
    public static bool ManyExceed(List<Figure> figures, decimal bound) =>
        4 * figures.Count(figure => Math.Abs(figure.Value) > bound) >= figures.Count;

    [GeneratedRegex(
        @"(per|pour|je|por|[x×*/])[\s_]*100[,.\s]?000(?![0-9])|^100[,.\s]?000\s*[*×]?\s*q",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex PerHundredThousand();

    [GeneratedRegex(
        @"(per|pour|je|por)[\s_]*10[,.\s]?000(?![0-9])|(?<![0-9][\s_]?)(basis[\s_]points|(?<!\p{L})bps?(?!\p{L}))",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex BasisPoints();

    [GeneratedRegex(
        @"‰|(per|pro|pour|por)[-\s_]?(mil(le)?|thousand)(?!\p{L})|(per|pour|je|por|[x×*/])[\s_]*1[,.\s]?000(?![,.]?[0-9])|(?<![0-9])1[,.]?000[\s_]*[*×·]?\s*q",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex PerMille();

    [GeneratedRegex(@"(?<![0-9]\s?)(%|(?<!\p{L})(per\s?cent(age)?|prozent|pct)(?!\p{L}))", RegexOptions.IgnoreCase)]
    private static partial Regex Percent();
}
