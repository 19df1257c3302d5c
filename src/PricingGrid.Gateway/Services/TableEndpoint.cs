using Grpc.Core;
using PricingGrid.Engine;
using PricingGrid.Formats;
using PricingGrid.Storage;

namespace PricingGrid.Gateway;

internal sealed class TableEndpoint(CatalogStore<Table> tables, GatewayLimits limits) : TableService.TableServiceBase
{
    public override async Task<ImportTableResponse> ImportTable(ImportTableRequest request, ServerCallContext context)
    {
        Table table = await Imports.ReadAsync(
            () =>
                StoredContent.Admit(
                    TableFile.Read(request.FileName, request.Content.Memory, request.Select, limits.MaxUnpackedBytes)
                ),
            context.CancellationToken
        );
        // Many files give one id, so where this one had its figures is not stored.
        Table stored = table.Clone();
        stored.Source = null;
        Table summary = stored.Clone();
        summary.Content = null;
        await tables.AddAsync(table.Id, stored, summary, context.CancellationToken);
        return new ImportTableResponse { Table = table };
    }

    public override async Task<GetTableResponse> GetTable(GetTableRequest request, ServerCallContext context) =>
        new()
        {
            Table = await tables.FindAsync(request.Id, context.CancellationToken)
                ?? throw new RpcException(
                    new Status(StatusCode.NotFound, $"There is no stored table with the id {Text.Quoted(request.Id)}.")
                ),
        };

    public override async Task<ListTablesResponse> ListTables(ListTablesRequest request, ServerCallContext context) =>
        new() { Tables = { await tables.ListAsync(context.CancellationToken) } };
}
