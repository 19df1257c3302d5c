using Grpc.Core;
using PricingGrid.Engine;
using PricingGrid.Formats;
using PricingGrid.Storage;

namespace PricingGrid.Gateway;

internal sealed class CurveEndpoint(CatalogStore<Curve> curves, GatewayLimits limits) : CurveService.CurveServiceBase
{
    public override async Task<ImportCurveResponse> ImportCurve(ImportCurveRequest request, ServerCallContext context)
    {
        Curve curve = await Imports.ReadAsync(
            () =>
                StoredContent.Admit(
                    CurveFile.Read(request.FileName, request.Content.Memory, request.Select, limits.MaxUnpackedBytes)
                ),
            context.CancellationToken
        );
        // Many files give one id, so where this one had its figures is not stored.
        Curve stored = curve.Clone();
        stored.Source = null;
        Curve summary = stored.Clone();
        summary.Points.Clear();
        await curves.AddAsync(curve.Id, stored, summary, context.CancellationToken);
        return new ImportCurveResponse { Curve = curve };
    }

    public override async Task<GetCurveResponse> GetCurve(GetCurveRequest request, ServerCallContext context) =>
        new()
        {
            Curve = await curves.FindAsync(request.Id, context.CancellationToken)
                ?? throw new RpcException(
                    new Status(StatusCode.NotFound, $"There is no stored curve with the id {Text.Quoted(request.Id)}.")
                ),
        };

    public override async Task<ListCurvesResponse> ListCurves(ListCurvesRequest request, ServerCallContext context) =>
        new() { Curves = { await curves.ListAsync(context.CancellationToken) } };
}
