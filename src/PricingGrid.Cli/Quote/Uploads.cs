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
        Table table = await UploadForSexAsync(source, select, sex, flags);
        Show(source, table.Source, table.Warnings);
        return table;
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
        Show(source, curve.Source, curve.Warnings);
        return curve;
    }

    // The life's sex may settle a choice of sex, or one of sheet or part where the file has one for each sex.
    private async Task<Table> UploadForSexAsync(string path, Selection select, Sex sex, SelectionFlags flags)
    {
        Task<Table> UploadAsync(Selection selection) =>
            flags.ExplainAsync(path, TableCommand.UploadAsync(channel, path, selection, cancellation));
        bool Asks(BadRequestException refusal, string field) =>
            refusal.Violations.Any(fault => fault.Field == flags.NameOf(field));

        try
        {
            return await UploadAsync(select);
        }
        catch (BadRequestException refusal)
            when (select.Sex.Length == 0 && sex == Sex.Unspecified && Asks(refusal, "sex"))
        {
            throw new BadRequestException(
                "--sex",
                $"{path} has a table for each sex, so every life needs its --sex or --partner-sex. To use one for all, write ?sex=male or ?sex=female after the name."
            );
        }
        catch (BadRequestException refusal)
            when (select.Sex.Length == 0
                && sex != Sex.Unspecified
                && (Asks(refusal, "sex") || Asks(refusal, "sheet") || Asks(refusal, "part"))
            )
        {
            try
            {
                return await UploadAsync(new Selection(select) { Sex = Text.JsonName(sex) });
            }
            catch (BadRequestException second) when (!Asks(refusal, "sex") && Asks(second, "sex"))
            {
                throw refusal;
            }
        }
    }

    private static void Show(string path, FileSource? source, IEnumerable<string> warnings)
    {
        if (source is not null)
            Console.Error.WriteLine(
                TextTable.Plain($"Read {path}. {source.Summary} {string.Join("; ", source.Samples)}")
            );
        TextTable.Warn(warnings);
    }

    private static bool IsId(string source, string prefix) =>
        source.StartsWith(prefix, StringComparison.Ordinal)
        && source[prefix.Length..].All(char.IsAsciiHexDigit)
        && !File.Exists(source);
}
