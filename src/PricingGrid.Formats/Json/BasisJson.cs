using Google.Protobuf.Reflection;

namespace PricingGrid.Formats;

/// <summary>Keeps what JSON says of a saved basis and a message cannot: that a field was given as zero.</summary>
internal static class BasisJson
{
    /// <summary>
    /// A message does not tell <c>"loading": 0</c> from no loading at all, so beside an id it would leave the saved loading in force.
    /// Each such field is therefore listed as one to omit.
    /// </summary>
    /// <param name="basis">As it was read.</param>
    /// <param name="hasValue">By a field's index, whether the JSON gave it anything but null.</param>
    public static void OmitZeros(Basis basis, ReadOnlySpan<bool> hasValue)
    {
        foreach (FieldDescriptor field in BasisFields.Replaceable)
        {
            if (hasValue[field.Index] && !BasisFields.IsSet(basis, field))
                basis.Omit.Add(field.JsonName);
        }
    }
}
