using System.Collections;
using System.Text;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using PricingGrid.Formats;
using PricingGrid.Gateway;

namespace PricingGrid.SystemTests;

/// <summary>Good requests of any type: those of <c>examples/</c>, or else ones that are put together from their parts.</summary>
internal static class SampleRequests
{
    /// <summary>What no example holds. A new route whose request cannot be put together needs an example, or a line here.</summary>
    private static readonly IMessage[] Extras =
    [
        Grid(ages: 3, forces: 4),
        Books.Upload(Books.Csv(rows: 101)),
        Message<Basis>(Books.PaperBasis),
        new RateSheet { Basis = Message<Basis>(Books.PaperBasis) },
        Message<BatchQuoteRequest>($$"""{ "quotes": [{{PaperQuote}}, {}] }"""),
        new ImportTableRequest { FileName = "own.csv", Content = ByteString.CopyFromUtf8("age,qx\n100,0.25\n101,1\n") },
        Message<ImportCurveRequest>(
            $$"""{ "content": "{{Base64("years,zero rate\n1,2%\n2,3%\n")}}", "select": { "kind": "CURVE_KIND_ZERO_EFFECTIVE" } }"""
        ),
    ];

    private static readonly IMessage[] Whole =
    [
        .. Extras,
        .. Examples
            .All.Where(example => example.Route.Length > 0)
            .Select(example =>
                StrictJson.Parse(CalculationRoutes.All[example.Route].InputType, Encoding.UTF8.GetBytes(example.Json))
            ),
    ];

    public static IEnumerable<IMessage> Of(MessageDescriptor type)
    {
        IMessage[] samples = [.. Whole.Where(sample => sample.Descriptor == type)];
        if (samples.Length > 0)
            return samples;

        // A job is one of several kinds of work, and each kind gets a request.
        FieldDescriptor[] choices =
        [
            .. type.Fields.InDeclarationOrder().Where(field => field.RealContainingOneof is not null),
        ];
        if (choices.Length > 0)
            return choices.Where(choice => PartFor(choice) is not null).Select(choice => Assemble(type, [choice]));
        return [Assemble(type, type.Fields.InDeclarationOrder())];
    }

    private static IMessage Assemble(MessageDescriptor type, IEnumerable<FieldDescriptor> fields)
    {
        IMessage request = type.Parser.ParseFrom(ByteString.Empty);
        foreach (FieldDescriptor field in fields)
        {
            if (PartFor(field) is not { } part)
                continue;
            if (field.IsRepeated)
                ((IList)field.Accessor.GetValue(request)).Add(part);
            else
                field.Accessor.SetValue(request, part);
        }

        return request;
    }

    private static object? PartFor(FieldDescriptor field) =>
        field switch
        {
            { FieldType: FieldType.Message } => Whole.FirstOrDefault(sample => sample.Descriptor == field.MessageType),
            { FieldType: FieldType.String, Name: "name" } => "sample",
            _ => null,
        };

    private static string Base64(string text) => Convert.ToBase64String(Encoding.UTF8.GetBytes(text));
}
