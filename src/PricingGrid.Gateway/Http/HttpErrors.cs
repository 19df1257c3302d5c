using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Status = Google.Rpc.Status;

namespace PricingGrid.Gateway;

/// <summary>Gives errors from outside the gRPC services the same form as those from within.</summary>
internal sealed class HttpErrors(RequestDelegate next)
{
    public static bool IsGrpc(HttpRequest request) =>
        request.ContentType?.StartsWith("application/grpc", StringComparison.OrdinalIgnoreCase) == true;

    public async Task InvokeAsync(HttpContext context)
    {
        Status? error = null;
        try
        {
            if (context.GetEndpoint() is null && !IsGrpc(context.Request))
                error = new Status
                {
                    Code = (int)StatusCode.NotFound,
                    Message = $"There is no route {Text.Quoted(context.Request.Path)}. A quote is POST /v1/quote.",
                };
            else
                await next(context);
        }
        catch (BadRequestException refusal) when (!context.Response.HasStarted)
        {
            error = refusal.ToStatus();
        }
        catch (RpcException failure) when (!context.Response.HasStarted)
        {
            error = failure.ToStatus();
        }

        if (error is null)
            return;
        context.Response.Clear();
        context.Response.Headers[EngineVersion.Header] = EngineVersion.Current;
        if (IsGrpc(context.Request))
        {
            context.Response.ContentType = "application/grpc";
            (context.Response.Headers.GrpcStatus, context.Response.Headers.GrpcMessage) = (
                $"{error.Code}",
                Uri.EscapeDataString(error.Message)
            );
            return;
        }

        if (error.Code == (int)StatusCode.Unauthenticated)
            context.Response.Headers.WWWAuthenticate = "Bearer";
        context.Response.StatusCode = HttpStatus((StatusCode)error.Code);
        context.Response.ContentType = "application/json; charset=utf-8";
        await context.Response.WriteAsync(Errors.Json.Format(error), context.RequestAborted);
    }

    private static int HttpStatus(StatusCode code) =>
        code switch
        {
            StatusCode.InvalidArgument or StatusCode.FailedPrecondition => StatusCodes.Status400BadRequest,
            StatusCode.Unauthenticated => StatusCodes.Status401Unauthorized,
            StatusCode.PermissionDenied => StatusCodes.Status403Forbidden,
            StatusCode.NotFound => StatusCodes.Status404NotFound,
            StatusCode.ResourceExhausted => StatusCodes.Status429TooManyRequests,
            StatusCode.Unavailable => StatusCodes.Status503ServiceUnavailable,
            _ => StatusCodes.Status500InternalServerError,
        };
}
