using System.Text;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using PricingGrid.Formats;
using PricingGrid.Gateway;

namespace PricingGrid.Cli;

internal sealed class CallCommand : Command
{
    private static readonly JsonFormatter Json = new(
        JsonFormatter
            .Settings.Default.WithFormatDefaultValues(true)
            .WithIndentation()
            .WithTypeRegistry(Errors.DetailTypes)
    );

    private readonly Argument<string> route = new("ROUTE")
    {
        HelpName = "ROUTE",
        Description = "The calculation, as in its JSON route: quote, sensitivities, viability, …",
    };
    private readonly Argument<string> file = new("FILE") { Description = "The request as JSON; - for standard input." };
    private readonly Option<string?> output = new("--out")
    {
        HelpName = "FILE",
        Description =
            "Where to write the answer: as tables if the name ends in .xlsx, and otherwise as JSON. Default: standard output.",
    };

    public CallCommand()
        : base("call", "Run any calculation on a JSON request, and print its answer as JSON.")
    {
        route.CompletionSources.Add(_ => CalculationRoutes.All.Keys);
        Add(route);
        Add(file);
        Add(output);
        Connection.AddOptions(this);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        string name = line.GetRequiredValue(route).Split("v1/")[^1];
        MethodDescriptor calculation = CalculationRoutes.All.GetValueOrDefault(name)
            ?? throw new BadRequestException(
                "ROUTE",
                $"There is no calculation {Text.Quoted(name)}. {Spelling.Suggest(name, [.. CalculationRoutes.All.Keys])}"
            );
        IMessage request = StrictJson.Parse(calculation.InputType, Files.Read(line.GetRequiredValue(file)));
        string outPath = line.GetValue(output) ?? Files.Standard;
        await using var target = new OutputFile(outPath);

        await using Connection connection = await Connection.OpenAsync(line, cancellation);
        var method = new Method<IMessage, IMessage>(
            MethodType.Unary,
            calculation.Service.FullName,
            calculation.Name,
            Marshaller(calculation.InputType),
            Marshaller(calculation.OutputType)
        );
        using AsyncUnaryCall<IMessage> call = connection.Channel.AsyncUnaryCall(
            method,
            host: null,
            new CallOptions(cancellationToken: cancellation),
            request
        );
        IMessage answer = await call;
        if (ResultFile.IsWorkbook(outPath))
        {
            FactSection source = FactList.Calculation(
                await connection.EngineOfAsync(call),
                new BasisFact { Label = "Route", Text = name },
                new BasisFact { Label = "Request", Text = JsonFormatter.Default.Format(request) }
            );
            await TablesXlsx.WriteAsync(AnswerSheets.Of(answer), source, target.Stream, cancellation);
        }
        else
        {
            await target.Stream.WriteAsync(Encoding.UTF8.GetBytes($"{Json.Format(answer)}\n"), cancellation);
        }

        await target.CommitAsync();
    }

    private static Marshaller<IMessage> Marshaller(MessageDescriptor type) =>
        Marshallers.Create(MessageExtensions.ToByteArray, type.Parser.ParseFrom);
}
