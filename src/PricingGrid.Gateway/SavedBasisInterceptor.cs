using Google.Protobuf;
using Grpc.Core;
using Grpc.Core.Interceptors;
using PricingGrid.Engine;

namespace PricingGrid.Gateway;

/// <summary>Writes out the saved bases that a call names, before its endpoint sees the request.</summary>
internal sealed class SavedBasisInterceptor(BasisResolver resolver) : Interceptor
{
    /// <summary>The request as its endpoint should see it.</summary>
    public static async ValueTask<object> ResolveAsync(
        BasisResolver resolver,
        object request,
        CancellationToken cancellation
    ) => NeedsResolving(request) ? await resolver.ResolveAsync((IMessage)request, cancellation) : request;

    public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    )
    {
        async Task<TResponse> ResolveAndContinueAsync() =>
            await continuation((TRequest)await ResolveAsync(resolver, request, context.CancellationToken), context);

        return NeedsResolving(request) ? ResolveAndContinueAsync() : continuation(request, context);
    }

    /// <summary>
    /// A batch is resolved quote by quote, since a wrong name must fail only its own quote. A job is resolved by <c>JobSubmitter</c>,
    /// which also takes jobs from the queue, and tells a retry by the request as it was sent.
    /// </summary>
    private static bool NeedsResolving(object request) =>
        request is IMessage message and not (BatchQuoteRequest or SubmitJobRequest)
        && BasisResolver.NamesSavedBasis(message);
}
