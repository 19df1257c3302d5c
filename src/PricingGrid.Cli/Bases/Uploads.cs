using Google.Protobuf;
using Grpc.Core;

namespace PricingGrid.Cli;

/// <summary>Sends the file of a table or a curve to the service, which reads and stores it.</summary>
internal sealed class Uploads(CallInvoker channel, CancellationToken cancellation)
{
    public async Task<Table> SendTableAsync(string path, Selection select)
    {
        var request = new ImportTableRequest
        {
            FileName = Path.GetFileName(path),
            Content = Content(path),
            Select = select,
        };
        var service = new TableService.TableServiceClient(channel);
        return (await service.ImportTableAsync(request, cancellationToken: cancellation)).Table;
    }

    public async Task<Curve> SendCurveAsync(string path, Selection select)
    {
        var request = new ImportCurveRequest
        {
            FileName = Path.GetFileName(path),
            Content = Content(path),
            Select = select,
        };
        var service = new CurveService.CurveServiceClient(channel);
        return (await service.ImportCurveAsync(request, cancellationToken: cancellation)).Curve;
    }

    /// <summary>Sends a basis's table for lives of one sex, and shows how it was read.</summary>
    public async Task<Table> TableOfBasisAsync(string path, Selection select, Sex sex, SelectionFlags flags)
    {
        Table table = await UploadForSexAsync(path, select, sex, flags);
        Show(path, table.Source, table.Warnings);
        return table;
    }

    /// <summary>Sends a basis's curve, and shows how it was read.</summary>
    public async Task<Curve> CurveOfBasisAsync(string path, Selection select, SelectionFlags flags)
    {
        Curve curve = await flags.ExplainAsync(path, SendCurveAsync(path, select));
        Show(path, curve.Source, curve.Warnings);
        return curve;
    }

    // The life's sex may settle a choice of sex, or one of sheet or part where the file has one for each sex.
    private async Task<Table> UploadForSexAsync(string path, Selection select, Sex sex, SelectionFlags flags)
    {
        Task<Table> UploadAsync(Selection selection) => flags.ExplainAsync(path, SendTableAsync(path, selection));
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

    private static ByteString Content(string path) => UnsafeByteOperations.UnsafeWrap(Files.Read(path));
}
