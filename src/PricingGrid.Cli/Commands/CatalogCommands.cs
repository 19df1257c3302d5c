using Google.Protobuf;
using Grpc.Core;

namespace PricingGrid.Cli;

/// <summary>The <c>import</c> and <c>list</c> commands of one kind of stored item.</summary>
internal abstract class CatalogCommand<T> : Command
{
    protected CatalogCommand(string name, string description)
        : base(name, description)
    {
        var file = new Argument<string>("FILE")
        {
            Description = "The file, as its publisher issues it or as you saved it.",
        };
        var import = new Command("import", $"Store the {name} that a file holds. Its id alone goes to standard output.")
        {
            file,
        };
        var select = new SelectionFlags(import, field => $"--{field}");
        Connection.AddOptions(import);
        import.SetAction(
            async (line, cancellation) =>
            {
                await using Connection connection = await Connection.OpenAsync(line, cancellation);
                string path = line.GetRequiredValue(file);
                T item = await select.ExplainAsync(
                    path,
                    ImportAsync(connection.Channel, path, select.Read(line), cancellation)
                );
                string[] cells = Describe(item);
                await Console.Error.WriteLineAsync(TextTable.Plain($"Read {cells[1]}: {cells[2]}, {cells[3]}."));
                FileSource? source = SourceOf(item);
                foreach (string shown in source?.Samples.Prepend(source.Summary) ?? [])
                    await Console.Error.WriteLineAsync($"  {TextTable.Plain(shown)}");
                TextTable.Warn(WarningsOf(item));
                Console.WriteLine(cells[0]);
            }
        );

        var list = new Command("list", $"List the stored {name}s.");
        Connection.AddOptions(list);
        list.SetAction(
            async (line, cancellation) =>
            {
                await using Connection connection = await Connection.OpenAsync(line, cancellation);
                TextTable.Print(
                    ["id", "name", "kind", "range"],
                    (await ListAsync(connection.Channel, cancellation)).Select(Describe)
                );
            }
        );
        Add(import);
        Add(list);
    }

    protected static ByteString Content(string path) => UnsafeByteOperations.UnsafeWrap(Files.Read(path));

    protected static string Words<TKind>(TKind kind)
        where TKind : struct, Enum => Text.JsonName(kind).Split("_KIND_")[^1].Replace('_', ' ').ToLowerInvariant();

    protected abstract Task<T> ImportAsync(
        CallInvoker channel,
        string path,
        Selection select,
        CancellationToken cancellation
    );

    protected abstract Task<IEnumerable<T>> ListAsync(CallInvoker channel, CancellationToken cancellation);

    /// <summary>The id, name, kind and range.</summary>
    protected abstract string[] Describe(T item);

    protected abstract IEnumerable<string> WarningsOf(T item);

    /// <summary>Null from a server that is too old to say how it read the file.</summary>
    protected abstract FileSource? SourceOf(T item);
}

internal sealed class TableCommand()
    : CatalogCommand<Table>("table", "Store and list mortality tables and improvement scales.")
{
    public static async Task<Table> UploadAsync(
        CallInvoker channel,
        string path,
        Selection select,
        CancellationToken cancellation
    ) =>
        (
            await new TableService.TableServiceClient(channel).ImportTableAsync(
                new ImportTableRequest
                {
                    FileName = Path.GetFileName(path),
                    Content = Content(path),
                    Select = select,
                },
                cancellationToken: cancellation
            )
        ).Table;

    protected override Task<Table> ImportAsync(
        CallInvoker channel,
        string path,
        Selection select,
        CancellationToken cancellation
    ) => UploadAsync(channel, path, select, cancellation);

    protected override async Task<IEnumerable<Table>> ListAsync(CallInvoker channel, CancellationToken cancellation) =>
        (
            await new TableService.TableServiceClient(channel).ListTablesAsync(
                new ListTablesRequest(),
                cancellationToken: cancellation
            )
        ).Tables;

    protected override string[] Describe(Table item) =>
        [item.Id, item.Name, Words(item.Kind), $"ages {item.FirstAge} to {item.LastAge}"];

    protected override IEnumerable<string> WarningsOf(Table item) => item.Warnings;

    protected override FileSource? SourceOf(Table item) => item.Source;
}

internal sealed class CurveCommand() : CatalogCommand<Curve>("curve", "Store and list yield curves.")
{
    public static async Task<Curve> UploadAsync(
        CallInvoker channel,
        string path,
        Selection select,
        CancellationToken cancellation
    ) =>
        (
            await new CurveService.CurveServiceClient(channel).ImportCurveAsync(
                new ImportCurveRequest
                {
                    FileName = Path.GetFileName(path),
                    Content = Content(path),
                    Select = select,
                },
                cancellationToken: cancellation
            )
        ).Curve;

    protected override Task<Curve> ImportAsync(
        CallInvoker channel,
        string path,
        Selection select,
        CancellationToken cancellation
    ) => UploadAsync(channel, path, select, cancellation);

    protected override async Task<IEnumerable<Curve>> ListAsync(CallInvoker channel, CancellationToken cancellation) =>
        (
            await new CurveService.CurveServiceClient(channel).ListCurvesAsync(
                new ListCurvesRequest(),
                cancellationToken: cancellation
            )
        ).Curves;

    protected override string[] Describe(Curve item) =>
        [item.Id, item.Name, Words(item.Kind), $"{item.FirstYears:G4} to {item.LastYears:G4} years"];

    protected override IEnumerable<string> WarningsOf(Curve item) => item.Warnings;

    protected override FileSource? SourceOf(Curve item) => item.Source;
}
