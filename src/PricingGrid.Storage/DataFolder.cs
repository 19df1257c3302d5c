using System.Runtime.Versioning;

namespace PricingGrid.Storage;

/// <summary>The folder of a SQLite store. It holds books, with names and birth dates, so only its owner may read it.</summary>
internal sealed class DataFolder(string path)
{
    private const string DatabaseName = "pricinggrid.db";
    private const string LockExtension = ".lock";

    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public string DatabaseFile => Path.Combine(path, DatabaseName);

    /// <summary>The bytes that this user can still write to the folder's disk.</summary>
    public long FreeBytes => new DriveInfo(path).AvailableFreeSpace;

    public void Create()
    {
        if (OperatingSystem.IsWindows())
            Directory.CreateDirectory(path);
        else
            Directory.CreateDirectory(path, OwnerOnly | UnixFileMode.UserExecute);
    }

    /// <summary>
    /// Creates the database's file, or closes an existing store to other users. SQLite gives its log the mode of that file.
    /// On Windows the folder's own access list decides.
    /// </summary>
    public void RestrictAccess()
    {
        if (OperatingSystem.IsWindows())
            return;

        // An existing database is never opened here: closing it would drop the locks that SQLite holds in this process.
        if (!File.Exists(DatabaseFile))
            File.Open(DatabaseFile, PrivateFile(FileOptions.None)).Dispose();

        string[] entries = Directory.GetFileSystemEntries(path);
        foreach (string file in entries.Where(IsStoreFile))
            RemoveReadOnlyAccess(file);

        // A folder that holds other things too, such as a home folder, is not the store's to change.
        if (entries.All(IsStoreFile))
            RemoveReadOnlyAccess(path);
    }

    /// <summary>Takes a lock that the system frees when its process ends, however it ends.</summary>
    /// <exception cref="IOException">Another holds the lock.</exception>
    public IDisposable Lock(string name, bool removeAfterwards)
    {
        FileStreamOptions options = PrivateFile(removeAfterwards ? FileOptions.DeleteOnClose : FileOptions.None);

        // Whoever may write the database must be able to take its locks.
        if (!OperatingSystem.IsWindows() && File.Exists(DatabaseFile))
            options.UnixCreateMode = File.GetUnixFileMode(DatabaseFile) | OwnerOnly;
        return File.Open(Path.Combine(path, name + LockExtension), options);
    }

    /// <summary>The locks whose files are there, whether or not anyone holds them.</summary>
    public IEnumerable<string> ListLocks(string prefix) =>
        Directory.GetFiles(path, $"{prefix}*{LockExtension}").Select(file => Path.GetFileNameWithoutExtension(file));

    private static FileStreamOptions PrivateFile(FileOptions options)
    {
        var file = new FileStreamOptions
        {
            Mode = FileMode.OpenOrCreate,
            Access = FileAccess.Read,
            Share = FileShare.None,
            Options = options,
        };
        if (!OperatingSystem.IsWindows())
            file.UnixCreateMode = OwnerOnly;
        return file;
    }

    private static bool IsStoreFile(string file)
    {
        string name = Path.GetFileName(file);
        bool isJobLock =
            name.StartsWith(SqliteDatabase.JobLockPrefix, StringComparison.Ordinal)
            && name.EndsWith(LockExtension, StringComparison.Ordinal);
        return isJobLock
            || name
                is DatabaseName
                    or $"{DatabaseName}-wal"
                    or $"{DatabaseName}-shm"
                    or $"{SqliteDatabase.MigrationLock}{LockExtension}";
    }

    /// <summary>
    /// The usual umask lets everyone read, which nobody chose. A group or others who may also write were given the store on purpose,
    /// and keep it.
    /// </summary>
    [UnsupportedOSPlatform("windows")]
    private static void RemoveReadOnlyAccess(string entry)
    {
        try
        {
            UnixFileMode mode = File.GetUnixFileMode(entry);
            UnixFileMode restricted = mode;
            if (!mode.HasFlag(UnixFileMode.GroupWrite))
                restricted &= ~(UnixFileMode.GroupRead | UnixFileMode.GroupExecute);
            if (!mode.HasFlag(UnixFileMode.OtherWrite))
                restricted &= ~(UnixFileMode.OtherRead | UnixFileMode.OtherExecute);
            if (restricted != mode)
                File.SetUnixFileMode(entry, restricted);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // It has gone meanwhile, is another user's, or is on a file system that has no modes.
        }
    }
}
