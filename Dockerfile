FROM python:3.11-slim-bookworm

COPY requirements.txt /source/
RUN pip install --no-cache-dir --require-hashes --requirement /source/requirements.txt

COPY . /source/
RUN pip install --no-cache-dir --no-deps /source \
    && useradd --uid 10001 --create-home ghgtracker \
    && install --directory --owner ghgtracker --mode 700 /data

USER ghgtracker
WORKDIR /data
ENV GHGTRACKER_DATA_DIR=/data
EXPOSE 8000
ENTRYPOINT ["ghgtracker"]
CMD ["serve", "web", "--host", "0.0.0.0"]
