using Grpc.Core;

namespace PricingGrid.Cli;

/// <summary>The <c>import</c> and <c>list</c> commands of one kind of stored item.</summary>
internal abstract class CatalogCommand : Command
{
    private readonly Argument<string> file = new("FILE")
    {
        Description = "The file, as its publisher issues it or as you saved it.",
    };
    private readonly SelectionFlags selectionFlags;

    protected CatalogCommand(string name, string description)
        : base(name, description)
    {
        var import = new Command("import", $"Store the {name} that a file holds. Its id alone goes to standard output.")
        {
            file,
        };
        selectionFlags = new SelectionFlags(import, field => $"--{field}");
        Connection.AddVerb(this, import, RunImportAsync);
        Connection.AddVerb(this, new Command("list", $"List the stored {name}s."), RunListAsync);
    }

    protected static string InWords<TKind>(TKind kind)
        where TKind : struct, Enum => Text.JsonName(kind).Split("_KIND_")[^1].Replace('_', ' ').ToLowerInvariant();

    protected abstract Task<Item> ImportAsync(Uploads uploads, string path, Selection select);

    protected abstract Task<IEnumerable<Item>> ListAsync(CallInvoker channel, CancellationToken cancellation);

    private async Task RunImportAsync(ParseResult line, Connection connection, CancellationToken cancellation)
    {
        string path = line.GetRequiredValue(file);
        var uploads = new Uploads(connection.Channel, cancellation);
        Item item = await selectionFlags.ExplainAsync(path, ImportAsync(uploads, path, selectionFlags.Read(line)));

        await Console.Error.WriteLineAsync(TextTable.Plain($"Read {item.Name}: {item.Kind}, {item.Range}."));
        foreach (string shown in item.Source?.Samples.Prepend(item.Source.Summary) ?? [])
            await Console.Error.WriteLineAsync($"  {TextTable.Plain(shown)}");
        TextTable.Warn(item.Warnings);
        Console.WriteLine(item.Id);
    }

    private async Task RunListAsync(ParseResult line, Connection connection, CancellationToken cancellation)
    {
        IEnumerable<Item> items = await ListAsync(connection.Channel, cancellation);
        TextTable.Print(
            ["id", "name", "kind", "range"],
            items.Select(item => new[] { item.Id, item.Name, item.Kind, item.Range })
        );
    }

    /// <summary>A table or a curve as it is shown. Its source is null from a server too old to say how it read the file.</summary>
    protected sealed record Item(
        string Id,
        string Name,
        string Kind,
        string Range,
        IEnumerable<string> Warnings,
        FileSource? Source
    );
}

internal sealed class TableCommand()
    : CatalogCommand("table", "Store and list mortality tables and improvement scales.")
{
    protected override async Task<Item> ImportAsync(Uploads uploads, string path, Selection select) =>
        Describe(await uploads.SendTableAsync(path, select));

    protected override async Task<IEnumerable<Item>> ListAsync(CallInvoker channel, CancellationToken cancellation)
    {
        var service = new TableService.TableServiceClient(channel);
        ListTablesResponse list = await service.ListTablesAsync(
            new ListTablesRequest(),
            cancellationToken: cancellation
        );
        return list.Tables.Select(Describe);
    }

    private static Item Describe(Table table)
    {
        string range = $"ages {table.FirstAge} to {table.LastAge}";
        return new Item(table.Id, table.Name, InWords(table.Kind), range, table.Warnings, table.Source);
    }
}

internal sealed class CurveCommand() : CatalogCommand("curve", "Store and list yield curves.")
{
    protected override async Task<Item> ImportAsync(Uploads uploads, string path, Selection select) =>
        Describe(await uploads.SendCurveAsync(path, select));

    protected override async Task<IEnumerable<Item>> ListAsync(CallInvoker channel, CancellationToken cancellation)
    {
        var service = new CurveService.CurveServiceClient(channel);
        ListCurvesResponse list = await service.ListCurvesAsync(
            new ListCurvesRequest(),
            cancellationToken: cancellation
        );
        return list.Curves.Select(Describe);
    }

    private static Item Describe(Curve curve)
    {
        string range = $"{curve.FirstYears:G4} to {curve.LastYears:G4} years";
        return new Item(curve.Id, curve.Name, InWords(curve.Kind), range, curve.Warnings, curve.Source);
    }
}
