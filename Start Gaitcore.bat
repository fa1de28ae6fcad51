@echo off
rem Double-click to install Gaitcore beside this file and open its dashboard.
cd /d "%~dp0"
where py >nul 2>nul
if errorlevel 1 (python scripts\start.py %*) else (py -3 scripts\start.py %*)
if errorlevel 1 (
    echo Gaitcore did not start. It needs Python 3.11 or later, from python.org.
    pause
)
