using Google.Protobuf.Reflection;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Primitives;

namespace PricingGrid.Gateway;

/// <summary>Refuses by name a query's parameter that its field cannot hold. Transcoding would refuse it too, but not say which it was.</summary>
internal static class QueryParameters
{
    public static Task CheckAsync(HttpContext context, RequestDelegate next)
    {
        var route = context.GetEndpoint()?.Metadata.GetMetadata<GrpcJsonTranscodingMetadata>();
        if (route is { HttpRule.Body: not "*" })
        {
            foreach ((string name, StringValues values) in context.Request.Query)
            {
                FieldDescriptor? field = route
                    .MethodDescriptor.InputType.Fields.InDeclarationOrder()
                    .FirstOrDefault(each => each.JsonName == name || each.Name == name);
                if (field is not null)
                    Check(field, name, values);
            }
        }

        return next(context);
    }

    private static void Check(FieldDescriptor field, string name, StringValues values)
    {
        if (values.Count > 1 && !field.IsRepeated)
            throw new BadRequestException(name, "It is given more than once.");
        foreach (string value in values.OfType<string>())
        {
            if (UnmetNeed(field, value) is { } need)
                throw new BadRequestException(name, $"{Text.Quoted(value)} is not allowed; it must be {need}.");
        }
    }

    /// <summary>What the value must be, if it is not.</summary>
    private static string? UnmetNeed(FieldDescriptor field, string value) =>
        field.FieldType switch
        {
            FieldType.Int32 when !int.TryParse(value, out _) => $"a whole number, at most {int.MaxValue:N0}",
            FieldType.Int64 when !long.TryParse(value, out _) => $"a whole number, at most {long.MaxValue:N0}",
            FieldType.Double when !double.TryParse(value, out _) => "a number",
            FieldType.Bool when !bool.TryParse(value, out _) => "true or false",
            FieldType.Enum when Find(field.EnumType, value) is null =>
                $"one of {string.Join(", ", field.EnumType.Values.Skip(1).Select(choice => choice.Name))}",
            _ => null,
        };

    private static EnumValueDescriptor? Find(EnumDescriptor choices, string value) =>
        int.TryParse(value, out int number) ? choices.FindValueByNumber(number) : choices.FindValueByName(value);
}
