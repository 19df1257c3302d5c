namespace PricingGrid.Core;

/// <summary>
/// A mortality for each class of lives, such as blue collar, disabled or widowed. A life chooses by its
/// <see cref="Life.MortalityClass"/>, and an unknown name is refused.
/// </summary>
/// <param name="standard">For a life that names no class; null if every life must name one.</param>
/// <param name="classes">The other mortalities, by their exact names.</param>
public sealed class MortalityByClass(Mortality? standard, IReadOnlyDictionary<string, Mortality> classes) : Mortality
{
    private readonly Dictionary<string, Mortality> classes = new(classes, StringComparer.Ordinal);

    internal override Gompertz? MainLaw => standard?.MainLaw;

    internal override Mortality WithMainLaw(Gompertz law) => new MortalityByClass(standard!.WithMainLaw(law), classes);

    /// <summary>Refuses a life that names a class, on a mortality that has none. Every law and table calls this.</summary>
    internal static void RefuseAnyClass(in InsuredLife life)
    {
        if (life.Life.MortalityClass is not null && !life.HasFoundClass)
            throw life.Refusal(
                nameof(Life.MortalityClass),
                "The basis has no mortalityClasses, so a life cannot name one."
            );
    }

    internal override bool IsMadeOfTables =>
        classes.Values.Append(standard).All(each => each is not { IsMadeOfTables: false });

    internal override SurvivalCurve CurveFor(in InsuredLife life, SurvivalCurve? spare = null) =>
        Of(life).CurveFor(life with { HasFoundClass = true }, spare);

    internal override Mortality Extended() =>
        new MortalityByClass(
            standard?.Extended(),
            classes.ToDictionary(each => each.Key, each => each.Value.Extended())
        );

    internal override TimeWithRates TimeWithRatesFor(in InsuredLife life) => Of(life).TimeWithRatesFor(life);

    private Mortality Of(in InsuredLife life)
    {
        string? name = life.Life.MortalityClass;
        if ((name is null ? standard : classes.GetValueOrDefault(name)) is { } found)
            return found;

        string known = string.Join(", ", classes.Keys.Order(StringComparer.Ordinal));
        string cause = name is null ? "The basis has mortality only by class" : "The basis has no class of this name";
        throw life.Refusal(nameof(Life.MortalityClass), $"{cause}; its mortalityClasses are {known}.");
    }
}
