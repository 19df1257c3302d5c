using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Status = Google.Rpc.Status;

namespace PricingGrid.Gateway;

/// <summary>Gives errors from outside the gRPC services the same form as those from within.</summary>
internal sealed partial class HttpErrors(RequestDelegate next, ILogger<HttpErrors> log)
{
    public static bool IsGrpc(HttpRequest request) =>
        request.ContentType?.StartsWith("application/grpc", StringComparison.OrdinalIgnoreCase) == true;

    public async Task InvokeAsync(HttpContext context)
    {
        if (await TryAnswerAsync(context) is not { } error)
            return;

        context.Response.Clear();
        context.Response.Headers[EngineVersion.Header] = EngineVersion.Current;
        if (IsGrpc(context.Request))
            WriteGrpcStatus(context.Response, error);
        else
            await WriteJsonAsync(context, error);
    }

    private static void WriteGrpcStatus(HttpResponse response, Status error)
    {
        response.ContentType = "application/grpc";
        response.Headers.GrpcStatus = $"{error.Code}";
        response.Headers.GrpcMessage = Uri.EscapeDataString(error.Message);
    }

    private static Task WriteJsonAsync(HttpContext context, Status error)
    {
        if (error.Code == (int)StatusCode.Unauthenticated)
            context.Response.Headers.WWWAuthenticate = "Bearer";
        context.Response.StatusCode = HttpStatus((StatusCode)error.Code);
        context.Response.ContentType = "application/json; charset=utf-8";
        return context.Response.WriteAsync(Errors.Json.Format(error), context.RequestAborted);
    }

    private static int HttpStatus(StatusCode code) =>
        code switch
        {
            StatusCode.InvalidArgument or StatusCode.FailedPrecondition => StatusCodes.Status400BadRequest,
            StatusCode.Unauthenticated => StatusCodes.Status401Unauthorized,
            StatusCode.PermissionDenied => StatusCodes.Status403Forbidden,
            StatusCode.NotFound => StatusCodes.Status404NotFound,
            StatusCode.AlreadyExists => StatusCodes.Status409Conflict,
            StatusCode.ResourceExhausted => StatusCodes.Status429TooManyRequests,
            StatusCode.Unavailable => StatusCodes.Status503ServiceUnavailable,
            _ => StatusCodes.Status500InternalServerError,
        };

    /// <summary>Runs the endpoint, and returns the error that is still to be sent, if any.</summary>
    private async Task<Status?> TryAnswerAsync(HttpContext context)
    {
        if (context.GetEndpoint() is null && !IsGrpc(context.Request))
        {
            string message = $"There is no route {Text.Quoted(context.Request.Path)}. A quote is POST /v1/quote.";
            return new Status { Code = (int)StatusCode.NotFound, Message = message };
        }

        try
        {
            await next(context);
            return null;
        }
        catch (BadRequestException refusal) when (!context.Response.HasStarted)
        {
            return refusal.ToStatus();
        }
        catch (RpcException failure) when (!context.Response.HasStarted)
        {
            return failure.ToStatus();
        }
        catch (Exception fault) when (!context.Response.HasStarted && !IsCallersDoing(fault, context))
        {
            // The server's own 500 has no body, where the OpenAPI document promises one.
            LogFault(fault);
            return new Status { Code = (int)StatusCode.Internal, Message = "The gateway has a fault; see its log." };
        }
    }

    private static bool IsCallersDoing(Exception fault, HttpContext context) =>
        fault is BadHttpRequestException || context.RequestAborted.IsCancellationRequested;

    [LoggerMessage(LogLevel.Error, "A request failed unexpectedly.")]
    private partial void LogFault(Exception fault);
}
