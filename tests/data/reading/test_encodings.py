"""Names come back as they were written, or the reader asks."""

import random
from collections import Counter

import pytest

from seirlab.data.reading.encodings import ENCODINGS, decoded
from seirlab.data.reading.options import ReadOptions
from seirlab.data.reading.reader import read
from seirlab.models.support.errors import InputError, QuestionError
from tests.data.reading.selected import selected

JAPAN = """北海道 青森県 岩手県 宮城県 秋田県 山形県 福島県 茨城県 栃木県 群馬県 埼玉県 千葉県
    東京都 神奈川県 新潟県 富山 石川 福井 山梨 長野 岐阜 静岡 愛知 三重 滋賀 京都府 大阪府 兵庫 奈良
    和歌山 鳥取 島根 岡山 広島 山口 徳島 香川 愛媛 高知 福岡 佐賀 長崎 熊本 大分 宮崎 鹿児島 沖縄
    札幌 仙台 さいたま市 横浜 那覇 函館 姫路 倉敷 つくば 豊橋"""
RUSSIA = """Москва Санкт-Петербург Адыгея Алтай Башкортостан Бурятия Дагестан Коми Тыва Чувашия
    Татарстан Якутия Омская_область Тверская_область Пермский_край Уфа Сочи Тула Орёл Казань ХМАО
    Київ Львів Одеса Харків София Пловдив Варна Београд Ниш"""
PLACES = {
    "Chinese": (
        "gbk",
        """北京 天津 河北 山西 内蒙古 辽宁 吉林 黑龙江 上海 江苏 浙江 安徽 福建 江西 山东 河南 湖北
        湖南 广东 广西 海南 重庆 四川 贵州 云南 西藏 陕西 甘肃 青海 宁夏 新疆 香港 澳门 武汉市 孝感
        黄冈 深圳 东莞 蚌埠 亳州 包头 鞍山 保定 大连 哈尔滨 无锡 烟台 洛阳 绵阳 台山 石狮""",
    ),
    "Taiwanese": (
        "big5",
        """臺北市 新北市 桃園市 臺中市 臺南市 高雄市 基隆 新竹 苗栗縣 彰化縣 南投 雲林縣 嘉義 屏東縣
        宜蘭 花蓮縣 臺東 澎湖縣 金門 連江縣 板橋 三重 鳳山 豐原 淡水 沙田 觀塘""",
    ),
    "Japanese": ("cp932", JAPAN),
    "Japanese in EUC": ("euc_jp", JAPAN),
    "Korean": (
        "cp949",
        """서울 부산 대구 인천 광주 대전 울산 세종 경기 강원 충북 충남 전북 전남 경북 경남 제주
        서울특별시 경기도 충청북도 수원시 성남 춘천 포항 김해 목포 여수 화천 횡성 괴산 칠곡""",
    ),
    "Cyrillic": ("cp1251", RUSSIA),
    "Cyrillic capitals": ("cp1251", RUSSIA.upper()),
    "German": (
        "cp1252",
        "Baden-Württemberg Thüringen München Köln Düsseldorf Gießen Zürich Kärnten Graubünden",
    ),
    "French": (
        "cp1252",
        """Île-de-France Auvergne-Rhône-Alpes Franche-Comté Côte_d’Azur Réunion Isère Ardèche Liège
        Genève Québec Nîmes Besançon Corrèze Finistère Neuchâtel""",
    ),
    "Iberian": (
        "cp1252",
        """Andalucía Aragón Cataluña León País_Vasco A_Coruña Ávila São_Paulo Pará Ceará Maranhão
        Goiás Rondônia Évora Bragança Nariño Guimarães""",
    ),
    "Nordic": (
        "cp1252",
        """Skåne Örebro Jönköping Gävleborg Trøndelag Møre Østfold Sjælland København Tromsø Århus
        Päijät-Häme Suðurland""",
    ),
    "Polish": (
        "cp1250",
        """Dolnośląskie Łódzkie Małopolskie Śląskie Świętokrzyskie Warmińsko-Mazurskie Kraków Poznań
        Gdańsk Wrocław Białystok Częstochowa Toruń""",
    ),
    "Czech": (
        "cp1250",
        """Středočeský Jihočeský Plzeňský Karlovarský Ústecký Královéhradecký Vysočina Zlínský Plzeň
        Třebíč Děčín Košice Žilina Trenčín Přerov""",
    ),
    "Hungarian and Romanian": (
        "cp1250",
        """Győr Békés Nógrád Pécs Veszprém Hódmezővásárhely Gödöllő Bucureşti Iaşi Braşov Constanţa
        Bacău Timiş Buzău""",
    ),
    "Turkish": (
        "cp1254",
        """İstanbul İzmir Ağrı Aydın Balıkesir Çanakkale Diyarbakır Elazığ Eskişehir Muğla Muş Niğde
        Şanlıurfa Tekirdağ Uşak Kırşehir Düzce""",
    ),
    "Baltic": (
        "cp1257",
        "Rīga Liepāja Jēkabpils Cēsis Klaipėda Šiauliai Panevėžys Telšiai Pärnu Võru Jõgeva",
    ),
    "Greek": (
        "cp1253",
        """Αττική Κρήτη Ήπειρος Θεσσαλία Πελοπόννησος Δυτική_Ελλάδα Ιόνια_Νησιά Νότιο_Αιγαίο Θράκη
        Κεντρική_Μακεδονία Αθήνα Πάτρα Βόλος Χανιά ΛΑΡΙΣΑ ΑΧΑΪΑ""",
    ),
    "Arabic": (
        "cp1256",
        """القاهرة الجيزة الإسكندرية أسوان سوهاج قنا دمياط الرياض مكة_المكرمة عسير تبوك جازان بغداد
        البصرة عمان إربد دبي تونس""",
    ),
    "Hebrew": ("cp1255", "ירושלים תל_אביב חיפה הצפון הדרום המרכז אשדוד נתניה באר_שבע אילת"),
    "Thai": ("cp874", "กรุงเทพมหานคร เชียงใหม่ ภูเก็ต ขอนแก่น ชลบุรี สงขลา น่าน ตาก ระยอง ยะลา"),
}


def table(names, delimiter=","):
    rows = [(f"2020-03-{day}", name, str(day)) for day in range(13, 16) for name in names]
    return "\n".join(map(delimiter.join, [("date", "region", "new cases"), *rows]))


def outcome(text, codec):
    content = text.encode(codec)
    try:
        return "right" if decoded(content)[0] == text else "wrong"
    except QuestionError as question:
        offered = any(decoded(content, each)[0] == text for each in question.choices)
        return "asked" if offered else "not offered"


def outcomes(language, size, files):
    codec, words = PLACES[language]
    names, draw = [word.replace("_", " ") for word in words.split()], random.Random(size)
    drawn = (draw.sample(names, min(size, len(names))) for _ in range(files))
    return Counter(outcome(table(each, draw.choice(",;\t|")), codec) for each in drawn)


@pytest.mark.parametrize("language", PLACES)
def test_a_few_names_are_right_or_asked_about(language):
    for size in (1, 2, 3):
        assert set(outcomes(language, size, 20)) <= {"right", "asked"}


@pytest.mark.parametrize("language", PLACES)
def test_five_names_or_more_seldom_need_a_question(language):
    found = outcomes(language, 5, 20) + outcomes(language, 10, 9) + outcomes(language, 99, 1)
    assert set(found) <= {"right", "asked"}
    assert found["right"] >= (18 if language == "Baltic" else 27)  # it often looks Western


@pytest.mark.parametrize("name", ["Zürich", "São Paulo", "Côte d’Ivoire", "Cataluña", "1\xa0234"])
def test_one_western_name_needs_no_question(name):
    assert outcome(table([name]), "cp1252") == "right"


@pytest.mark.parametrize("name", ["Zürich", "Đà Nẵng", "Уфа", "北京", "서울", "°", "Å", "😷"])
def test_utf8_needs_no_question(name):
    assert outcome(table([name]), "utf-8") == "right"


def test_bytes_that_are_utf8_by_chance_are_asked_about_with_previews():
    content = table(["台山"]).encode("gbk")
    with pytest.raises(QuestionError) as caught:
        read(content)
    question = caught.value
    assert question.option == "encoding" and set(question.choices) <= set(ENCODINGS)
    assert question.choices["gb18030"] == "Simplified Chinese (GBK): 台山"
    assert all(choice in str(question) for choice in question.choices.values())
    assert "台山" in selected(content, ReadOptions(encoding="gb18030")).regions


@pytest.mark.parametrize("sign", ["38 °C", "£5", "½ day"])
def test_an_unclear_encoding_is_not_asked_about_if_it_only_affects_a_note(sign):
    text = f"date,new cases,note\n2020-03-13,4,\n2020-03-14,1,{sign}\n2020-03-15,2,"
    assert outcome(text, "cp1252") == "asked"
    assert read(text.encode("cp1252")).observations.rows["value"].tolist() == [4, 1, 2]
    with pytest.raises(QuestionError, match="encoding"):
        read(table([sign]).encode("cp1252"))


def test_names_at_the_end_of_a_long_file_count():
    text = "2020-03-01,Other,1\n" * 150_000 + table(["Москва", "Омская область"])
    assert outcome(text, "cp1251") == "right"


@pytest.mark.parametrize("names", [["Zürich"], ["北京", "上海"]])
def test_damaged_utf8_stays_utf8(names):
    text = table(names)
    assert decoded(text.encode() + b"\n\xff") == (text + "\n\ufffd", "utf-8")


def test_a_file_cut_inside_a_character_is_asked_about_and_can_then_be_read():
    text = table(["北京", "上海", "广东", "湖北", "四川"]) + "\n备注"
    content = text.encode("gbk")[:-1]
    with pytest.raises(QuestionError, match="北京"):
        decoded(content)
    assert decoded(content, "gb18030")[0] == text[:-1] + "\ufffd"


def test_a_given_encoding_that_cannot_be_right_is_refused():
    with pytest.raises(InputError, match="not valid utf-8"):
        decoded(table(["Köln"]).encode("cp1252"), "utf-8")
    with pytest.raises(InputError, match="Unknown encoding"):
        decoded(b"a,b", "nothing")
