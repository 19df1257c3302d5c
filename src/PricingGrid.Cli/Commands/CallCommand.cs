using System.Text;
using Google.Api;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using PricingGrid.Formats;
using PricingGrid.Gateway;

namespace PricingGrid.Cli;

internal sealed class CallCommand : Command
{
    private static readonly JsonFormatter Json = new(JsonFormatter.Settings.Default
        .WithFormatDefaultValues(true).WithIndentation().WithTypeRegistry(TypeRegistry.FromMessages(Google.Rpc.BadRequest.Descriptor)));

    private readonly Argument<string> route = new("ROUTE") { Description = "The calculation, as in its JSON route: quote, sensitivities, viability, …" };
    private readonly Argument<string> file = new("FILE") { Description = "The request as JSON; - for standard input." };
    private readonly Option<string?> output = new("--out") { HelpName = "FILE", Description = "Where to write the answer. Default: standard output." };

    public CallCommand() : base("call", "Run any calculation on a JSON request, and print its answer as JSON.")
    {
        Add(route);
        Add(file);
        Add(output);
        Connection.AddOptions(this);
        SetAction(RunAsync);
    }

    /// <summary>Every calculation, by its route without <c>/v1/</c>.</summary>
    public static IReadOnlyDictionary<string, MethodDescriptor> Routes => field ??= GatewaySetup.Calculations
        .SelectMany(service => service.Methods)
        .Select(method => (Route: method.GetOptions()?.GetExtension(AnnotationsExtensions.Http)?.Post, Method: method))
        .Where(each => each.Route is not null)
        .ToDictionary(each => each.Route!["/v1/".Length..], each => each.Method);

    private async Task RunAsync(ParseResult line, CancellationToken cancellation)
    {
        string name = line.GetRequiredValue(route).Split("v1/")[^1];
        MethodDescriptor calculation = Routes.GetValueOrDefault(name)
            ?? throw new BadRequestException("ROUTE", $"There is no calculation {Text.Quoted(name)}. {Spelling.Suggest(name, [.. Routes.Keys])}");
        IMessage request = StrictJson.Parse(calculation.InputType, Files.Read(line.GetRequiredValue(file)));
        await using var target = new OutputFile(line.GetValue(output) ?? Files.Standard);

        await using Connection connection = await Connection.OpenAsync(line, cancellation);
        var method = new Method<IMessage, IMessage>(MethodType.Unary, calculation.Service.FullName, calculation.Name, Marshaller(calculation.InputType), Marshaller(calculation.OutputType));
        IMessage answer = await connection.Channel.CreateCallInvoker().AsyncUnaryCall(method, host: null, new CallOptions(cancellationToken: cancellation), request);
        await target.Stream.WriteAsync(Encoding.UTF8.GetBytes($"{Json.Format(answer)}\n"), cancellation);
        await target.CommitAsync();
    }

    private static Marshaller<IMessage> Marshaller(MessageDescriptor type) => Marshallers.Create(MessageExtensions.ToByteArray, type.Parser.ParseFrom);
}
