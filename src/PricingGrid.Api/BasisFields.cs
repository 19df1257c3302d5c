using System.Collections;
using Google.Protobuf.Reflection;
using PricingGrid.Api.V1;

namespace PricingGrid.Api;

/// <summary>The fields of a basis that a request can replace in a saved one.</summary>
internal static class BasisFields
{
    public static IReadOnlyList<FieldDescriptor> Replaceable { get; } =
    [
        .. Basis
            .Descriptor.Fields.InDeclarationOrder()
            .Where(each => each.FieldNumber is not (Basis.IdFieldNumber or Basis.OmitFieldNumber)),
    ];

    /// <summary>Whether the field would be sent. A plain 0 or an empty text is not.</summary>
    public static bool IsSet(Basis basis, FieldDescriptor field)
    {
        if (field.HasPresence)
            return field.Accessor.HasValue(basis);
        return field.Accessor.GetValue(basis) switch
        {
            ICollection items => items.Count > 0,
            string text => text.Length > 0,
            var number => Convert.ToDouble(number) != 0,
        };
    }
}
