using Google.Protobuf.Reflection;

namespace PricingGrid.Engine;

/// <summary>Lays the fields that stand beside an id over the saved basis that it names.</summary>
internal static class BasisOverlay
{
    /// <summary>Fills <paramref name="given"/> in from the saved basis, so that it is complete in itself and names none.</summary>
    public static void FillIn(Basis given, Basis saved, Field at)
    {
        Basis kept = saved.Clone();
        foreach ((int index, string name) in given.Omit.Index())
            Omit(kept, name, at["omit"][index]);
        if (given.Interest is { KindCase: Interest.KindOneofCase.None } adjustment && kept.Interest is not null)
            given.Interest = Adjusted(kept.Interest, adjustment);

        foreach (FieldDescriptor field in BasisFields.Replaceable)
        {
            if (BasisFields.IsSet(given, field))
                field.Accessor.Clear(kept);
        }

        given.MergeFrom(kept);
        given.Id = "";
        given.Omit.Clear();
    }

    private static void Omit(Basis basis, string name, Field at)
    {
        if (BasisFields.Replaceable.FirstOrDefault(each => each.JsonName == name || each.Name == name) is { } field)
        {
            field.Accessor.Clear(basis);
            return;
        }

        string names = string.Join(", ", BasisFields.Replaceable.Select(each => each.JsonName));
        at.Refuse($"{Text.Quoted(name)} is not a field of a basis. The fields are {names}.");
    }

    /// <summary>The saved rate or curve under another spread or extension. A spread of 0 arrives as an empty message.</summary>
    private static Interest Adjusted(Interest saved, Interest adjustment)
    {
        Interest adjusted = saved.Clone();
        if (adjustment.SmithWilson is not null)
            adjusted.SmithWilson = adjustment.SmithWilson;
        if (adjustment.Spread != 0 || adjustment.SmithWilson is null)
            adjusted.Spread = adjustment.Spread;
        return adjusted;
    }
}
