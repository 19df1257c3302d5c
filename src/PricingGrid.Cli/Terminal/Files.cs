namespace PricingGrid.Cli;

/// <summary>The files that a command line names.</summary>
internal static class Files
{
    /// <summary>The name for standard input or output.</summary>
    public const string Standard = "-";

    // Far beyond any request or table, so that a wrong name such as /dev/zero cannot fill the memory.
    private const int MaxBytes = 1 << 28;

    public static byte[] Read(string path)
    {
        try
        {
            using Stream input = path == Standard ? Console.OpenStandardInput() : File.OpenRead(path);
            using var content = new MemoryStream();
            byte[] buffer = new byte[1 << 16];
            while (input.Read(buffer) is > 0 and var length)
            {
                if (content.Length + length > MaxBytes)
                    throw new BadRequestException(path, $"It is larger than {MaxBytes >> 20} MiB.");
                content.Write(buffer, 0, length);
            }

            return content.ToArray();
        }
        catch (Exception fault) when (IsBadPath(fault))
        {
            throw Refusal(path, fault, "read");
        }
    }

    /// <summary>Opens a file of any size as often as it is needed. A pipe can be read only once, so it is held in memory.</summary>
    public static Func<Stream> Opener(string path)
    {
        try
        {
            if (
                path != Standard
                && new FileInfo(path) is var file
                && (file.ResolveLinkTarget(returnFinalTarget: true) ?? file) is FileInfo { Exists: true, Length: > 0 }
            )
            {
                File.OpenRead(path).Dispose();
                return () => File.OpenRead(path);
            }
        }
        catch (Exception fault) when (IsBadPath(fault))
        {
            throw Refusal(path, fault, "read");
        }

        byte[] content = Read(path);
        return () => new MemoryStream(content);
    }

    /// <summary>Refuses an output that is one of the command's own inputs.</summary>
    public static void RefuseToOverwrite(string input, string? output, string flag)
    {
        bool areFiles = input is not (Standard or "") && output is not (null or Standard or "");
        if (areFiles && Path.GetFullPath(input) == Path.GetFullPath(output!))
            throw new BadRequestException(flag, $"It is {input} itself, which would be lost. Choose another name.");
    }

    /// <summary>The refusal of a JSON file's content, with the file's name before each field.</summary>
    public static BadRequestException InFile(string path, BadRequestException refusal)
    {
        string Place(Violation fault) => fault.Field.Length > 0 ? $"{path}: {fault.Field}" : path;

        return new BadRequestException([.. refusal.Violations.Select(fault => fault with { Field = Place(fault) })]);
    }

    public static bool IsBadPath(Exception fault) =>
        fault is IOException or UnauthorizedAccessException or ArgumentException;

    public static BadRequestException Refusal(string path, Exception fault, string verb) =>
        new(
            path,
            fault switch
            {
                _ when Directory.Exists(path) => "It is a folder, not a file.",
                FileNotFoundException or ArgumentException => "There is no such file.",
                DirectoryNotFoundException => "There is no such folder.",
                _ => $"It cannot be {verb}. {fault.Message}",
            }
        );
}
