using Grpc.Core;
using PricingGrid.Engine;

namespace PricingGrid.Cli;

/// <summary>The tables and curves of the service that a command calls. Each is fetched once.</summary>
internal sealed class ServiceCatalog(CallInvoker channel, OutageRetry retry)
{
    private readonly Dictionary<string, Table?> tables = [];
    private readonly Dictionary<string, Curve?> curves = [];

    public Catalog Catalog => new(FindTableAsync, FindCurveAsync);

    /// <summary>Notes a table that was just imported. It then goes by this file's name, even if it was first stored under another.</summary>
    public void Add(Table table) => tables[table.Id] = table;

    public void Add(Curve curve) => curves[curve.Id] = curve;

    private async Task<T?> IfStoredAsync<T>(Func<AsyncUnaryCall<T>> call, CancellationToken cancellation)
        where T : class
    {
        try
        {
            return await retry.CallAsync(call, cancellation);
        }
        catch (RpcException failure) when (failure.StatusCode == StatusCode.NotFound)
        {
            return null;
        }
    }

    private async Task<Table?> FindTableAsync(string id, CancellationToken cancellation)
    {
        if (tables.TryGetValue(id, out Table? known))
            return known;
        AsyncUnaryCall<GetTableResponse> Call() =>
            new TableService.TableServiceClient(channel).GetTableAsync(
                new GetTableRequest { Id = id },
                cancellationToken: cancellation
            );
        return tables[id] = (await IfStoredAsync(Call, cancellation))?.Table;
    }

    private async Task<Curve?> FindCurveAsync(string id, CancellationToken cancellation)
    {
        if (curves.TryGetValue(id, out Curve? known))
            return known;
        AsyncUnaryCall<GetCurveResponse> Call() =>
            new CurveService.CurveServiceClient(channel).GetCurveAsync(
                new GetCurveRequest { Id = id },
                cancellationToken: cancellation
            );
        return curves[id] = (await IfStoredAsync(Call, cancellation))?.Curve;
    }
}
