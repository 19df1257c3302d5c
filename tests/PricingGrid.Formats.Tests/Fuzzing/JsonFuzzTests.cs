using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace PricingGrid.Formats.Tests;

[Collection(nameof(Campaign))]
public class JsonFuzzTests
{
    private static readonly (MessageDescriptor Type, string Json)[] Requests =
    [
        .. Directory
            .GetFiles(Seeds.Examples, "*.json")
            .Order(StringComparer.Ordinal)
            .Select(path => (Calculations.TypeOf(Path.GetFileNameWithoutExtension(path)), File.ReadAllText(path))),
    ];

    [Fact]
    public void Damaged_JSON_is_refused_or_read_in_full() => Campaign.Run(3_000, "", random =>
        {
            var (type, json) =
                random.Next(20) == 0
                    ? (
                        ImportTableRequest.Descriptor,
                        """{ "file_name": "é.csv", "content": "YWdlLHF4+/8=", "select": { "year": 2012, "sex": "SEX_MALE" } }"""
                    )
                    : random.Pick(Requests);
            json = random.Next(2) == 0 ? json : WithFieldsChanged(json, type, random);
            random.Repeat(() =>
                json = random.Next(4) == 0 ? Damage.Text(json, random) : JsonDamage.OfTokens(json, random)
            );
            var content =
                random.Next(8) == 0 ? Damage.Bytes(Encoding.UTF8.GetBytes(json), random) : Encoding.UTF8.GetBytes(json);
            return new Trial(content, "JSON", () => Read(type, content));
        });

    [Fact]
    public void A_changed_example_is_refused_or_answered_in_finite_figures() => Campaign.Run(300, "", random =>
        {
            var (type, json) = random.Pick(Requests);
            var content = Encoding.UTF8.GetBytes(WithFieldsChanged(json, type, random));
            return new Trial(content, type.Name, () => Calculate(Read(type, content))) { BytesAllowed = 1 << 30 };
        });

    private static string WithFieldsChanged(string json, MessageDescriptor type, Random random)
    {
        var root = JsonNode.Parse(json)!.AsObject();
        if (type.FindFieldByName("paths") is not null)
            root["paths"] = 1_000;
        random.Repeat(() => JsonDamage.OfFields(root, type, random));
        return root.ToJsonString();
    }

    private static IMessage Read(MessageDescriptor type, byte[] content)
    {
        var message = StrictJson.Parse(type, content);
        using var written = JsonDocument.Parse(TextFile.Decode(content));
        AssertHolds(message, written.RootElement);
        var formatted = JsonFormatter.Default.Format(message);
        Assert.Equal(
            formatted,
            JsonFormatter.Default.Format(StrictJson.Parse(type, Encoding.UTF8.GetBytes(formatted)))
        );
        return message;
    }

    private static void AssertHolds(object value, JsonElement json)
    {
        switch (value)
        {
            case IMessage message:
                foreach (
                    var property in json.EnumerateObject().Where(each => each.Value.ValueKind != JsonValueKind.Null)
                )
                    AssertHolds(
                        message
                            .Descriptor.Fields.InDeclarationOrder()
                            .Single(field => property.Name == field.JsonName || property.Name == field.Name)
                            .Accessor.GetValue(message),
                        property.Value
                    );
                break;
            case System.Collections.IList list:
                Assert.Equal(json.GetArrayLength(), list.Count);
                foreach (var (i, item) in json.EnumerateArray().Index())
                    AssertHolds(list[i]!, item);
                break;
            case ByteString bytes:
                Assert.Equal(
                    string.Concat(json.GetString()!.Where(letter => !char.IsWhiteSpace(letter)))
                        .Replace('-', '+')
                        .Replace('_', '/')
                        .TrimEnd('='),
                    bytes.ToBase64().TrimEnd('=')
                );
                break;
            case Enum choice when json.ValueKind == JsonValueKind.String:
                Assert.EndsWith(
                    choice.ToString(),
                    json.GetString()!.Replace("_", ""),
                    StringComparison.OrdinalIgnoreCase
                );
                break;
            case string or bool:
                Assert.Equal(json.ToString(), value.ToString());
                break;
            default:
                Assert.Equal(double.Parse(json.ToString()), Convert.ToDouble(value));
                break;
        }
    }

    // A request may ask for many seconds of work, so it has a deadline, as a call has.
    private static void Calculate(IMessage request)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromMilliseconds(250));
        try
        {
            var answer = Calculations.AnswerAsync(request, deadline.Token).GetAwaiter().GetResult();
            Assert.DoesNotMatch("(NaN|Infinity)\"", JsonFormatter.Default.Format(answer));
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested) { }
    }
}
