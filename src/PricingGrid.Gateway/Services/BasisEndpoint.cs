using Grpc.Core;
using PricingGrid.Engine;
using PricingGrid.Storage;

namespace PricingGrid.Gateway;

internal sealed class BasisEndpoint(BasisStore bases, BasisReader reader, Catalog catalog)
    : BasisService.BasisServiceBase
{
    public override async Task<CreateBasisResponse> CreateBasis(CreateBasisRequest request, ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        await SavedBasisRules.CheckAsync(request, reader, cancellation);
        string id = SavedBasisRules.IdOf(request.Basis);
        SavedBasis saved = await bases.SaveAsync(request.Name, id, request.Basis, cancellation);
        return new CreateBasisResponse { SavedBasis = await WithFactsAsync(saved, cancellation) };
    }

    public override async Task<GetBasisResponse> GetBasis(GetBasisRequest request, ServerCallContext context)
    {
        SavedBasis saved = await bases.FindAsync(request.Id, context.CancellationToken)
            ?? throw new RpcException(new Status(StatusCode.NotFound, SavedBasisRules.Unknown(request.Id)));
        return new GetBasisResponse { SavedBasis = await WithFactsAsync(saved, context.CancellationToken) };
    }

    public override async Task<ListBasesResponse> ListBases(ListBasesRequest request, ServerCallContext context) =>
        new() { Bases = { await bases.ListAsync(context.CancellationToken) } };

    private async Task<SavedBasis> WithFactsAsync(SavedBasis saved, CancellationToken cancellation)
    {
        saved.Facts.AddRange(await new BasisStatement(catalog).DescribeAsync(saved.Basis, cancellation));
        return saved;
    }
}
