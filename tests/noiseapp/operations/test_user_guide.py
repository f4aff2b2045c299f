import re

from noiseapp.operations.user_guide import chapters


def test_every_chapter_and_every_link_in_it_opens(planner_client):
    assert 'href="/hilfe/"' in planner_client.get("/", follow=True).text
    for slug, chapter in chapters().items():
        assert f"<h1>{chapter.title}</h1>" in planner_client.get(f"/hilfe/{slug}/").text
        for link in re.findall(r'href="([^"#]+)', chapter.html):
            assert planner_client.get(link).status_code == 200, f"{slug} links to {link}"


def test_an_unknown_chapter_is_not_found(planner_client):
    assert planner_client.get("/hilfe/gibt-es-nicht/").status_code == 404
