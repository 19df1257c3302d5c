using System.CommandLine.Invocation;
using Grpc.Core;

namespace PricingGrid.Cli;

/// <summary>Runs a command, and turns whatever stops it into a message and an exit code.</summary>
internal static class Exit
{
    public const int Failed = 1;
    private const int BadInput = 2;

    public static async Task<int> RunAsync(RootCommand program, string[] arguments)
    {
        SafeConsole.Install();

        // An argument that starts with @ is a name like any other.
        ParseResult line = program.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (UsageErrors.Explain(line) is { } slip)
        {
            await Console.Error.WriteLineAsync(slip);
            return BadInput;
        }

        try
        {
            int code = await line.InvokeAsync(
                new InvocationConfiguration
                {
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = TimeSpan.FromSeconds(30),
                }
            );
            return line.Action is ParseErrorAction ? BadInput : code;
        }
        catch (Exception failure)
        {
            (int code, string message) = Explain(failure);
            await Console.Error.WriteLineAsync(message);
            return code;
        }
    }

    /// <summary>System.CommandLine turns Ctrl-C and SIGTERM into cancellation only once a command has first yielded. Until then they kill the process.</summary>
    public static async Task HandleSignalsAsync() => await Task.Yield();

    /// <summary>The wrong fields of a call that was refused as a bad request; otherwise null.</summary>
    public static Violation[]? Violations(RpcException failure) =>
        failure.GetRpcStatus()?.GetDetail<Google.Rpc.BadRequest>() is { } details
            ? [.. details.FieldViolations.Select(fault => new Violation(fault.Field, fault.Description))]
            : null;

    /// <summary>The wrong fields of a refusal by the service or by the command itself; null for any other failure.</summary>
    public static IReadOnlyList<Violation>? ViolationsOfAny(Exception failure) =>
        failure is RpcException call ? Violations(call) : (failure as BadRequestException)?.Violations;

    private static (int Code, string Message) Explain(Exception failure) =>
        failure switch
        {
            BadRequestException => (BadInput, failure.Message),
            RpcException call when Violations(call) is { } faults => (BadInput, string.Join('\n', faults)),
            RpcException
            {
                StatusCode: StatusCode.InvalidArgument or StatusCode.NotFound or StatusCode.AlreadyExists
            } call => (BadInput, call.Status.Detail),
            OperationCanceledException or RpcException { StatusCode: StatusCode.Cancelled } => (Failed, "Stopped."),
            RpcException
            {
                Status.DebugException: { } cause and (HttpRequestException or System.Net.Sockets.SocketException)
            } => (
                Failed,
                $"The server cannot be reached over gRPC; --server takes its gRPC address, usually on port 5081. {cause.Message}"
            ),
            RpcException call => (Failed, call.Status.Detail),
            IOException or UnauthorizedAccessException => (Failed, failure.Message),

            // This is how .NET reports a write past a file system's, or a process's, limit on the size of a file.
            ArgumentOutOfRangeException when failure.Message.Contains("too large for the file system") => (
                Failed,
                "The output cannot be written: its disk is full, or allows no file so large."
            ),
            _ => (Failed, $"PricingGrid has a fault; please report it with this text.\n{failure}"),
        };
}
