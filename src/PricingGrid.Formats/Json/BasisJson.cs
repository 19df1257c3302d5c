using System.Text.Json;
using Google.Protobuf.Reflection;

namespace PricingGrid.Formats;

/// <summary>Keeps what JSON says of a saved basis and a message cannot: that a field was given as zero.</summary>
internal static class BasisJson
{
    /// <summary>
    /// A message does not tell <c>"loading": 0</c> from no loading at all, so beside an id it would leave the saved loading in force.
    /// Each such field is therefore listed as one to omit.
    /// </summary>
    public static void OmitZeros(Basis basis, JsonElement json)
    {
        foreach (FieldDescriptor field in BasisFields.Replaceable)
        {
            bool isWritten =
                json.TryGetProperty(field.JsonName, out JsonElement value)
                || json.TryGetProperty(field.Name, out value);
            if (isWritten && value.ValueKind != JsonValueKind.Null && !BasisFields.IsSet(basis, field))
                basis.Omit.Add(field.JsonName);
        }
    }
}
