using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Google.Protobuf.Reflection;

namespace PricingGrid.Formats.Tests;

/// <summary>Random damage to a request: to its tokens, or to its fields in ways that its type allows.</summary>
internal static partial class JsonDamage
{
    private static readonly string[] Tokens =
    [
        "{",
        "}",
        "[",
        "]",
        ",",
        ":",
        "{}",
        "[]",
        "null",
        "true",
        "\"\"",
        "\"1\"",
        "\" 1\"",
        "\"NaN\"",
        "\"\\ud800\"",
        "\"\\u0000\"",
        "\"age\"",
        "\"modal_age\"",
        "//",
        "-0",
        "1.0",
        "1e2",
        "1e-400",
        "1e999",
        "1e-30",
        "1.00000000000000000000000000000001",
        "2147483648",
        "-2147483648",
        "9223372036854775808",
        "01",
    ];

    private static readonly double[] Figures =
    [
        0,
        5e-324,
        1e-300,
        1e-12,
        1e-6,
        0.001,
        0.02,
        0.2,
        0.5,
        0.999999999,
        1,
        1.5,
        2,
        5,
        10,
        20,
        50,
        65,
        100,
        110,
        129.999,
        130,
        1000,
        1e15,
        1e308,
        -1e-9,
        -0.02,
        -0.2,
        -0.5,
        -1,
    ];

    private static readonly int[] Counts = [-1, 0, 1, 2, 3, 12, 60, 100, 130, 1000, 2026, int.MaxValue];

    public static string OfTokens(string json, Random random)
    {
        var tokens = Token().Matches(json).Select(match => match.Value).ToList();
        // A value in place of a value leaves the JSON well formed.
        if (
            random.Next(2) == 0
            && tokens.IndexOf(":", random.Next(tokens.Count + 1)) is >= 0 and var colon
            && colon + 1 < tokens.Count
        )
            tokens[colon + 1] = random.Pick(Tokens);
        else
            Damage.Items(tokens, random, token =>
                random.Next(3) == 0 ? Damage.Text(token, random) : random.Pick(Tokens)
            );
        return string.Concat(tokens);
    }

    /// <summary>Sets, adds or removes one field, at any depth.</summary>
    public static void OfFields(JsonObject json, MessageDescriptor type, Random random)
    {
        var (owner, ownerType) = random.Pick([.. Objects(json, type)]);
        var given = ownerType.Fields.InDeclarationOrder().Where(each => owner.ContainsKey(each.JsonName)).ToList();
        if (
            (given.Count > 0 && random.Next(2) == 0 ? given : [.. ownerType.Fields.InDeclarationOrder()])
            is not [_, ..] fields
        )
            return;
        var field = random.Pick(fields);
        if (random.Next(10) == 0)
            owner.Remove(field.JsonName);
        else if (owner[field.JsonName] is not JsonObject)
            Set(owner, field, random);
    }

    private static IEnumerable<(JsonObject, MessageDescriptor)> Objects(JsonObject json, MessageDescriptor type) =>
        type
            .Fields.InDeclarationOrder()
            .Where(field => field.FieldType == FieldType.Message)
            .SelectMany(field =>
                (json[field.JsonName] is JsonArray list ? [.. list] : new[] { json[field.JsonName] })
                    .OfType<JsonObject>()
                    .SelectMany(child => Objects(child, field.MessageType))
            )
            .Append((json, type));

    private static void Set(JsonObject owner, FieldDescriptor field, Random random)
    {
        foreach (var rival in field.RealContainingOneof?.Fields ?? [])
            owner.Remove(rival.JsonName);
        owner[field.JsonName] = field.IsRepeated
            ? new JsonArray([.. Enumerable.Range(0, random.Next(4)).Select(_ => Value(field, random))])
            : Value(field, random);
    }

    private static JsonNode Value(FieldDescriptor field, Random random)
    {
        if (field.FieldType != FieldType.Message)
        {
            return field.FieldType switch
            {
                FieldType.Double => random.Pick(Figures),
                FieldType.Bool => random.Next(2) == 0,
                FieldType.Enum => random.Pick([.. field.EnumType.Values]).Name,
                FieldType.String => random.Pick(["", "x", "1961-03-15", "2026-12-31", "0001-01-01", "9999-12-31"]),
                _ => (JsonNode)random.Pick(Counts),
            };
        }

        var json = new JsonObject();
        foreach (var each in field.MessageType.Fields.InDeclarationOrder().Where(_ => random.Next(3) > 0))
            Set(json, each, random);
        return json;
    }

    [GeneratedRegex(
        """
            "(\\.|[^"\\])*"|[-+.\w]+|\S
            """
    )]
    private static partial Regex Token();
}
