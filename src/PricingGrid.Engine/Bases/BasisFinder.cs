using System.Collections;
using System.Collections.Concurrent;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace PricingGrid.Engine;

/// <summary>A basis within a request, with its place there and the message that holds it.</summary>
internal readonly record struct FoundBasis(Basis Basis, Field At, IMessage Holder);

/// <summary>Finds every basis in a message of any type, so that a new kind of request needs no code to accept saved bases.</summary>
internal static class BasisFinder
{
    private static readonly ConcurrentDictionary<MessageDescriptor, FieldDescriptor[]> FieldsTowardsBases = new();

    /// <summary>A basis comes before those within it. Fields that can hold none, such as the rows of a book, are not visited.</summary>
    public static IEnumerable<FoundBasis> Within(IMessage message, Field at)
    {
        foreach (FieldDescriptor field in FieldsTowardsBases.GetOrAdd(message.Descriptor, FindFields))
        {
            foreach ((IMessage part, Field partAt) in Parts(field.Accessor.GetValue(message), at[field.JsonName]))
            {
                if (part is Basis basis)
                    yield return new FoundBasis(basis, partAt, message);
                foreach (FoundBasis inner in Within(part, partAt))
                    yield return inner;
            }
        }
    }

    private static IEnumerable<(IMessage Part, Field At)> Parts(object? value, Field at) =>
        value switch
        {
            IMessage single => [(single, at)],
            IDictionary map => map
                .Keys.Cast<object>()
                .Select(key => ((IMessage)map[key]!, at[$"[{Text.Quoted($"{key}")}]"])),
            IList list => list.Cast<IMessage>().Select((item, index) => (item, at[index])),
            _ => [],
        };

    private static FieldDescriptor[] FindFields(MessageDescriptor type) =>
        [.. type.Fields.InDeclarationOrder().Where(field => CanHoldBasis(field, visited: []))];

    private static bool CanHoldBasis(FieldDescriptor field, HashSet<MessageDescriptor> visited)
    {
        if (field.FieldType != FieldType.Message || !visited.Add(field.MessageType))
            return false;
        return field.MessageType == Basis.Descriptor
            || field.MessageType.Fields.InDeclarationOrder().Any(inner => CanHoldBasis(inner, visited));
    }
}
