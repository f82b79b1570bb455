"""Time the readers and measure their memory, beside pandas reading the same file with its dates.

python -m benchmarks.reading [YEARS ...]
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

# Each runs in a process of its own, with the imports outside the clock.
_MEASURE = """
import resource, sys, time
from pathlib import Path
{imports}
path, start = Path(sys.argv[1]), time.process_time()
{work}
print(time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""
_WEATHER = "from hibiware.weather.readers.read import read_weather", "read_weather([path])"
_LOG = "from hibiware.tables.log import read_log", "read_log(path, {'temperature': '°C', 'humidity': '%'})"
_PANDAS = {
    "jma.csv": "pd.read_csv(path, encoding='cp932', skiprows=4, header=None, parse_dates=[0])",
    "year.epw": "t = pd.read_csv(path, skiprows=2, header=None); pd.to_datetime(dict(year=t[0], month=t[1], day=t[2]))",
    "log.csv": "pd.read_csv(path, parse_dates=[0])",
    "log.xlsx": "pd.read_excel(path)",
}


def write(path: Path, years: int) -> None:
    """Made-up weather with as many distinct values as real weather has."""
    begins = pd.date_range(str(2150 - years), periods=8766 * years, freq="h")
    noise = np.random.default_rng(0).random((4, len(begins)))
    values = pd.DataFrame(noise.T * (35, 60, 1, 3) + (0, 40, 0, 0), begins + pd.Timedelta(hours=1)).round(1)
    values.columns = ["temperature", "humidity", "rain", "radiation"]
    if path.name == "jma.csv":
        labels = [label for label in ("気温(℃)", "相対湿度(％)", "降水量(mm)", "日射量(MJ/㎡)") for _ in range(3)]
        header = f"ダウンロードした時刻：2024/01/01\n{',甲' * 12}\n"
        header += f"年月日時,{','.join(labels)}\n{',,品質情報,均質番号' * 4}\n"
        flagged = pd.DataFrame({(name, flag): flag or values[name] for name in values for flag in (0, 8, 1)})
        path.write_text(header + flagged.to_csv(header=False), encoding="cp932")
    elif path.suffix == ".epw":
        fields = dict.fromkeys(range(35), 99) | dict(
            enumerate((begins.year, begins.month, begins.day, begins.hour + 1))
        )
        fields |= {field: values[name].to_numpy() for field, name in zip((6, 8, 33, 13), values, strict=True)}
        header = "LOCATION,Town,,,,,35,139,9,0\nDATA PERIODS,1,1\n"
        path.write_text(header + pd.DataFrame(fields).to_csv(header=False, index=False))
    else:
        (values.to_csv if path.suffix == ".csv" else values.to_excel)(path, index_label="time")


def measure(imports: str, work: str, path: Path) -> tuple[float, float]:
    """Seconds of processor time, and the peak of the whole process in MB (on Linux)."""
    # A shell stands between, or the child would report this process's peak as its own.
    command = ["sh", "-c", '"$@"; true', "sh", sys.executable, "-c", _MEASURE.format(imports=imports, work=work), path]
    seconds, megabytes = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    return float(seconds), float(megabytes)


def main() -> None:
    print("file       years   file MB       s  × pandas   peak MB  × pandas")
    for years in map(int, sys.argv[1:] or (30, 300)):
        for name, peer in _PANDAS.items():
            if name.endswith(("xlsx", "epw")) and years > 100:  # past the limits on rows in a sheet, and on size
                continue
            with tempfile.TemporaryDirectory() as folder:
                write(path := Path(folder) / name, years)
                ours = measure(*(_LOG if name.startswith("log") else _WEATHER), path)
                theirs = measure("import pandas as pd", peer, path)
                print(
                    f"{name:10} {years:5} {path.stat().st_size / 1e6:9.0f} {ours[0]:7.2f} {ours[0] / theirs[0]:9.1f} "
                    f"{ours[1]:9.0f} {ours[1] / theirs[1]:9.1f}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
