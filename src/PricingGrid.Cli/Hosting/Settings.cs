using System.Net;
using PricingGrid.Engine;
using PricingGrid.Gateway;
using PricingGrid.Jobs;
using PricingGrid.Storage;

namespace PricingGrid.Cli;

/// <summary>Every setting of the service, and what the parts of the program need from them.</summary>
internal sealed class Settings(ParseResult line)
{
    private const int Mebibyte = 1 << 20;

    public static readonly Setting Host = new(
        "--host",
        "ADDRESS",
        "The IP address to listen on. Any but loopback needs --require-auth.",
        "127.0.0.1"
    );
    public static readonly Setting Port = new(
        "--port",
        "N",
        "The port for JSON over HTTP/1.1; 0 for any free one.",
        "5080"
    );
    public static readonly Setting WorkerPort = new(
        "--port",
        "N",
        "The port for health checks and metrics; 0 for any free one. Default: none."
    );
    public static readonly Setting GrpcPort = new("--grpc-port", "N", "The port for gRPC; 0 for any free one.", "5081");
    public static readonly Setting Data = new(
        "--data",
        "DIR",
        "The folder of the embedded store. Default: pricinggrid in the user's local application data."
    );
    public static readonly Setting Broker = new(
        "--broker",
        "URL",
        "RabbitMQ, as amqp://user:password@host:port/vhost. Default: a bus in memory."
    );
    public static readonly Setting Database = new(
        "--database",
        "TEXT",
        "PostgreSQL, as an Npgsql connection string. Default: SQLite in --data."
    );
    public static readonly Setting Workers = new(
        "--workers",
        "N",
        "The chunks that this process runs at once. Default: the cores, but 0 for serve with a broker."
    );
    public static readonly Setting Window = new(
        "--window",
        "N",
        "The most chunks of one job that are out at once. Default: 32, or twice the chunks that are running if more."
    );
    public static readonly Setting Lease = new(
        "--lease-seconds",
        "N",
        "How long a chunk may go unheard of before it is sent again.",
        "30"
    );
    public static readonly Setting MaxMessage = new(
        "--max-message-mib",
        "N",
        "The largest message or uploaded file.",
        "16"
    );
    public static readonly Setting MaxUnpacked = new(
        "--max-unpacked-mib",
        "N",
        "The largest workbook once unpacked.",
        "256"
    );
    public static readonly Setting MaxCells = new("--max-cells", "N", "The most cells in one sweep.", "100000000");
    public static readonly Setting MaxQuotes = new("--max-quotes", "N", "The most rows in one bulk job.", "10000000");
    public static readonly Setting MaxBacklog = new(
        "--max-backlog",
        "N",
        "The most jobs of one tenant that have not ended; more are refused.",
        "1000"
    );
    public static readonly Setting Retention = new(
        "--retention",
        "TIME",
        "How long a job is kept once it has ended, as 30d, 12h, 15m or 90s. Default: until it is deleted."
    );

    public static IReadOnlyList<Setting> All { get; } =
    [
        Host,
        Port,
        GrpcPort,
        Data,
        Broker,
        Database,
        Workers,
        Window,
        Lease,
        MaxMessage,
        MaxUnpacked,
        MaxCells,
        MaxQuotes,
        MaxBacklog,
        Retention,
        .. OperatorSettings.All,
    ];

    public OperatorSettings Operator { get; } = new(line);

    /// <summary>Where a worker serves health checks and metrics, if it is given a port.</summary>
    public IPEndPoint? WorkerEndpoint =>
        WorkerPort.Number(line, 0, 65535) is { } port ? new IPEndPoint(Address(), (int)port) : null;

    public GatewayLimits GatewayLimits =>
        new((int)MaxMessage.Number(line, 1, 1024)! * Mebibyte, (long)MaxUnpacked.Number(line, 1, 1 << 20)! * Mebibyte);

    public JobLimits JobLimits =>
        new((long)MaxCells.Number(line, 1, 1_000_000_000_000)!, (long)MaxQuotes.Number(line, 1, 1_000_000_000)!);

    public SubmissionLimits SubmissionLimits =>
        new(
            (long)MaxBacklog.Number(line, 1, 1_000_000)!,
            GatewayLimits.MaxMessageBytes,
            GatewayLimits.MaxUnpackedBytes
        );

    public (IPEndPoint Json, IPEndPoint Grpc) Endpoints
    {
        get
        {
            IPAddress address = Address();
            (int json, int grpc) = ((int)Port.Number(line, 0, 65535)!, (int)GrpcPort.Number(line, 0, 65535)!);
            return json == grpc && json != 0
                ? throw new BadRequestException(
                    "--grpc-port",
                    "It must differ from --port: without TLS, gRPC and JSON need a port each."
                )
                : (new IPEndPoint(address, json), new IPEndPoint(address, grpc));
        }
    }

    /// <param name="isWorker">A process that only runs chunks, and so needs a broker.</param>
    public JobSettings Jobs(bool isWorker = false)
    {
        BrokerAddress? broker = Broker.Text(line) is { } url ? BrokerAddress.Parse(url) : null;
        if (isWorker && broker is null)
            throw new BadRequestException("--broker", "It is required: a worker takes its chunks from RabbitMQ.");
        if (broker is not null && Database.Text(line) is null)
            throw new BadRequestException(
                "--database",
                "It is required with --broker: gateways and workers share their jobs through PostgreSQL."
            );

        bool mustWork = isWorker || broker is null;
        int workers = (int)(
            Workers.Number(line, isWorker ? 1 : 0, 1024) ?? (mustWork ? Environment.ProcessorCount : 0)
        );
        int window = (int)(Window.Number(line, 1, 1_000_000) ?? Math.Max(32, 2 * workers));
        return new JobSettings(
            broker,
            workers,
            window,
            TimeSpan.FromSeconds((long)Lease.Number(line, 1, 86_400)!),
            Retention.Duration(line)
        )
        {
            WindowGrows = Window.Text(line) is null,
            QueueTenant = Operator.TenantOfQueue,
        };
    }

    /// <summary>Holds the embedded store, and the files that commands download.</summary>
    public string DataFolder
    {
        get
        {
            string home = Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData,
                Environment.SpecialFolderOption.DoNotVerify
            );
            string folder = Data.Text(line) ?? Path.Combine(home, "pricinggrid");
            return folder.Length == 0 || File.Exists(folder)
                ? throw new BadRequestException("--data", $"{Text.Quoted(folder)} is not a folder.")
                : Path.GetFullPath(folder);
        }
    }

    public Database OpenDatabase() =>
        Database.Text(line) is { } connectionString
            ? new PostgresDatabase(connectionString)
            : new SqliteDatabase(DataFolder);

    private IPAddress Address()
    {
        string host = Host.Text(line)!;
        if (!IPAddress.TryParse(host == "localhost" ? "127.0.0.1" : host, out IPAddress? address))
            throw new BadRequestException(
                "--host",
                $"{Text.Quoted(host)} is not an IP address, as 127.0.0.1 or 0.0.0.0."
            );
        return IPAddress.IsLoopback(address) || Operator.Access.RequiresAuth
            ? address
            : throw new BadRequestException(
                "--host",
                $"{Text.Quoted(host)} is not a loopback address, so it needs --require-auth. Make a key with: pricinggrid key create TENANT"
            );
    }
}
