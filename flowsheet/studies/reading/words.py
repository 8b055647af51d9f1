"""The words that plants' tables have in their headings and cells."""

from __future__ import annotations

import re


def _each(words: str) -> tuple[str, ...]:
    """With a space, an underscore or nothing between the parts of each."""
    return tuple(dict.fromkeys(word.replace(" ", gap) for word in words.split(",") for gap in (" ", "_", "")))


HEADINGS = {
    "hours": _each(
        "hours,duration,hrs,operating hours,running hours,hours per year,annual hours,h/yr,h/year,h/a,ชั่วโมงทำงาน"
    ),
    "date": _each(
        "date,time stamp,date time,date/time,date / time,date & time,date and time,start,from,start time,start date,"
        "local time,time string,วันที่"
    ),
    "time": _each("time,hour,hour ending,hour beginning,hour of day,hour of year,time of day,เวลา"),
    "year": ("year", "ปี"),
    "month": ("month", "เดือน"),
    "day": ("day",),
    "minute": ("minute",),
    "end": _each("end,to,until,end time,end date,stop time"),
    "running": ("running", "on", "operating"),
    "tag": _each("tag,tag name,tag id,point name,point id,variable,signal,parameter,item,sensor,address,var name"),
    "value": ("value", "reading", "val", "varvalue"),
    "unit": _each("unit,units,uom,eng units,engineering units,unit of measure"),
}
END_HEADING = re.compile(r"(?i)(.*[ ._])?(to|end(ing|s)?|until|till|through|finish|bis|ende|fin|hasta)([ ._].*)?|ถึง.*")
SET_POINT = re.compile(r"(?i)(?<![a-z])(sp|sv|set[ _-]?point|setting|target)(?![a-z])")
PERIOD_LABELS = ("name", "label", "period", "season", "shift", "case", "description", "point")
QUALITY_HEADING = re.compile(r"(?i)(.*[ ._])?\(?(quality|status|state)\)?|opcquality|status ?code")
# Headings that say by themselves what true and false mean.
SAYS_GOOD = re.compile(r"(?i)(.*[ ._])?(is[ _]?good|(is[ _]?)?valid(ity)?)")
SAYS_BAD = re.compile(r"(?i)(.*[ ._])?(is[ _]?)?(questionable|bad|invalid)")
GOOD = re.compile(r"(?i)(good|ok|valid|normal|substituted)\b.*|ปกติ|ดี|0x0[\da-f]{7}|")
RUNNING = dict.fromkeys(_each("yes,y,true,on,1,running,run,operating,in operation,online,started,เดิน,เดินเครื่อง"), True)
RUNNING |= dict.fromkeys(_each("no,n,false,off,0,stopped,stop,not running,down,offline,tripped,หยุด,หยุดเครื่อง"), False)
# Other words for off, which a column `running` does not take.
IDLE = re.compile(r"(?i)closed|idle|stand-?by|inactive|disabled|aus")
DOWNTIME = re.compile(
    r"(?i)(?<![a-z])(?<!blow[ _-])(?<!turn[ _-])(down(time)?|idle|stop(s|ped|page)?s?|(outage|shutdown|breakdown)s?"
    r"|off[ _-]?(time|hours)|(time|hours) off)(?![a-z])|หยุด"
)
# What a historian writes in place of a value. In a column of numbers, any other word is taken as one of these too.
NO_READING = re.compile(
    r"(?i)#.*|\?+|\[-\d+\].*|(bad|error|uncertain|questionable|invalid|missing|unknown)\b.*|.*\b(timeout|fail(ed|ure)?)"
    r"|no (good )?(data|sample|result).*|shutdown|pt created|scan off|intf shut|configure|not connect(ed)?|arc off-line"
)
SUMMARY = re.compile(
    r"(?i)\b(sub-?)?(totals?|totale|totaal|sum|summe|gesamt|year|yearly|annual|all|overall|ytd|average|avg|mean|median"
    r"|min|minimum|max|maximum|std\w*|count|mittel\w*|durchschnitt|moyenne|promedio|m[eé]dia|итого|среднее)\b"
    r"|รวม|เฉลี่ย|สูงสุด|ต่ำสุด|合计|合計|平均"
)


def says_running(word: str) -> bool | None:
    """None for a word that says neither."""
    return RUNNING.get(re.sub(r"^([01])[.,]0+$", r"\1", word).casefold())
