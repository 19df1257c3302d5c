using Grpc.Core;

namespace PricingGrid.Cli;

/// <summary>Finds the table or curve that a flag names by its stored id, or imports its file.</summary>
internal sealed class Uploads(CallInvoker channel, CancellationToken cancellation)
{
    public async Task<Table> TableAsync(string source, Selection select, Sex sex, SelectionFlags flags)
    {
        if (IsId(source, "table-"))
            return (
                await new TableService.TableServiceClient(channel).GetTableAsync(
                    new GetTableRequest { Id = source },
                    cancellationToken: cancellation
                )
            ).Table;
        try
        {
            Table table = await flags.ExplainAsync(
                source,
                TableCommand.UploadAsync(channel, source, select, cancellation)
            );
            TextTable.Warn(table.Warnings);
            return table;
        }
        catch (BadRequestException refusal)
            when (refusal.Violations.Any(fault => fault.Field == "select.sex") && select.Sex.Length == 0)
        {
            return sex == Sex.Unspecified
                ? throw new BadRequestException(
                    "--sex",
                    $"{source} has a table for each sex, so every life needs its --sex or --partner-sex."
                )
                : await TableAsync(source, new Selection(select) { Sex = Text.JsonName(sex) }, sex, flags);
        }
    }

    public async Task<Curve> CurveAsync(string source, Selection select, SelectionFlags flags)
    {
        if (IsId(source, "curve-"))
            return (
                await new CurveService.CurveServiceClient(channel).GetCurveAsync(
                    new GetCurveRequest { Id = source },
                    cancellationToken: cancellation
                )
            ).Curve;
        Curve curve = await flags.ExplainAsync(source, CurveCommand.UploadAsync(channel, source, select, cancellation));
        TextTable.Warn(curve.Warnings);
        return curve;
    }

    private static bool IsId(string source, string prefix) =>
        source.StartsWith(prefix, StringComparison.Ordinal)
        && source[prefix.Length..].All(char.IsAsciiHexDigit)
        && !File.Exists(source);
}
